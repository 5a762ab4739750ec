package web

// The check compiles this file into web, of each release and of today's code,
// since the OpenAPI document leaves out the site's pages.

// ProbeRoutes returns each route with the scopes that open it, and its parameters.
func ProbeRoutes() map[string]string {
	offers := map[string]string{}
	for _, r := range routes() {
		name := r.method + " " + r.path
		offers[name] = "for scopes [" + r.access.String() + "]"
		for _, p := range r.params {
			offers[name+" parameter "+p.name] = string(p.kind)
		}
	}
	return offers
}
