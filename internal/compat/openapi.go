package compat

import (
	"fmt"
	"slices"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"
)

// OpenAPI offers a document's operations, their parameters, and the keys of
// what they take and give. The names of its schemas are free to change.
func OpenAPI(document []byte) (Surface, error) {
	s := NewSurface()
	api, err := openapi3.NewLoader().LoadFromData(document)
	if err != nil {
		return s, fmt.Errorf("read the OpenAPI document: %w", err)
	}
	for path, item := range api.Paths.Map() {
		for method, operation := range item.Operations() {
			s.addOperation(method+" "+path, operation)
		}
	}
	return s, nil
}

func (s Surface) addOperation(route string, operation *openapi3.Operation) {
	s.Offers[route] = operation.OperationID
	for _, p := range operation.Parameters {
		name := route + " parameter " + p.Value.Name
		s.Offers[name] = typeOf(p.Value.Schema.Value)
		if p.Value.Required {
			s.Demands[name] = route
		}
	}
	if body := operation.RequestBody; body != nil {
		if body.Value.Required {
			s.Demands[route+" body"] = route
		}
		for media, content := range body.Value.Content {
			walk(route+" takes "+media+" $", content.Schema.Value, nil, s.addTaken)
		}
	}
	for status, response := range operation.Responses.Map() {
		for media, content := range response.Value.Content {
			walk(route+" gives "+status+" "+media+" $", content.Schema.Value, nil, s.addGiven)
		}
	}
}

func (s Surface) addTaken(path string, schema *openapi3.Schema) {
	s.Offers[path] = typeOf(schema)
	for _, key := range schema.Required {
		s.Demands[path+"."+key] = path
	}
}

func (s Surface) addGiven(path string, schema *openapi3.Schema) {
	s.Offers[path] = typeOf(schema)
	if !schema.Nullable {
		s.Offers[path+" never null"] = ""
	}
	for _, key := range schema.Required {
		s.Offers[path+"."+key+" always there"] = ""
	}
}

// walk visits a schema and all within it. One that holds itself is entered once.
func walk(path string, schema *openapi3.Schema, above []*openapi3.Schema, visit func(string, *openapi3.Schema)) {
	if slices.Contains(above, schema) {
		return
	}
	above = append(above, schema)
	if len(schema.AllOf) == 1 { // how OpenAPI 3.0 lets a named schema be null
		inner := *schema.AllOf[0].Value
		inner.Nullable, schema = schema.Nullable, &inner
	}
	visit(path, schema)
	for key, property := range schema.Properties {
		walk(path+"."+key, property.Value, above, visit)
	}
	if schema.Items != nil {
		walk(path+"[]", schema.Items.Value, above, visit)
	}
}

func typeOf(schema *openapi3.Schema) string {
	return strings.TrimSpace(strings.Join(schema.Type.Slice(), " or ") + " " + schema.Format)
}
