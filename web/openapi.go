package web

import (
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"fieldbook/query"
	"fieldbook/survey"
)

// node is a part of an OpenAPI document.
type node map[string]any

// openAPI describes the routes, and their bodies by their Go types.
func (*call) openAPI() (node, error) {
	known, paths := schemas{}, map[string]node{}
	for _, r := range apiRoutes() {
		if paths[r.path] == nil {
			paths[r.path] = node{}
		}
		paths[r.path][strings.ToLower(r.method)] = known.operation(r)
	}
	return node{
		"openapi": "3.0.3",
		"info": node{
			"title": "fieldbook", "version": "1",
			"description": "An archive of survey field data. Keys are added to its answers, and never renamed or removed.",
		},
		"paths": paths,
		"components": node{
			"schemas": known,
			"securitySchemes": node{"token": node{
				"type": "http", "scheme": "bearer", "description": "From 'fieldbook token create'. A site on loopback needs none.",
			}},
		},
	}, nil
}

// schemas holds the named types met so far.
type schemas map[string]node

func (known schemas) operation(r route) node {
	parameters := []node{}
	for _, p := range r.wildcards() {
		parameters = append(parameters, p.describe("path"))
	}
	for _, p := range r.params {
		parameters = append(parameters, p.describe("query"))
	}
	op := node{
		"operationId": operationID(r), "summary": r.summary, "parameters": parameters, "security": []node{},
		"responses": node{
			strconv.Itoa(r.success()): node{"description": r.summary, "content": known.content(r.returns)},
			"default":                 node{"description": "What went wrong", "content": node{problemText: node{"schema": known.of(reflect.TypeFor[problem]())}}},
		},
	}
	if len(r.access) > 0 {
		op["security"], op["description"] = []node{{"token": []string{}}}, "Needs the scope "+r.access.String()+"."
	}
	if r.takes != nil {
		op["requestBody"] = node{"required": true, "content": known.content(r.takes)}
	}
	return op
}

// operationID gives "GET /api/v1/jobs/{job}" the name getJobsByJob.
func operationID(r route) string {
	words := []string{strings.ToLower(r.method)}
	for word := range strings.FieldsSeq(strings.NewReplacer("/", " ", ".", " ", "{", "by ", "}", "").Replace(r.path[len(apiRoot):])) {
		words = append(words, sentence(word))
	}
	return strings.Join(words, "")
}

func (p param) describe(in string) node {
	schema := node{"type": p.kind}
	switch p.kind {
	case idKind:
		schema = node{"type": "integer", "format": "int64"}
	case dateKind:
		schema = node{"type": "string", "format": "date"}
	}
	return node{"name": p.name, "in": in, "required": in == "path", "description": p.about, "schema": schema}
}

func (known schemas) content(body reflect.Type) node {
	if body == rawBytes {
		return node{"*/*": node{"schema": node{"type": "string", "format": "binary"}}}
	}
	return node{jsonText: node{"schema": known.of(body)}}
}

// ownJSON describes the types that write their own JSON.
var ownJSON = map[reflect.Type]node{
	reflect.TypeFor[survey.Number](): {"type": "number", "nullable": true},
	reflect.TypeFor[query.Text]():    {"type": "string", "nullable": true},
	reflect.TypeFor[survey.Time]():   {"type": "string", "nullable": true, "description": "ISO 8601 with no zone."},
	reflect.TypeFor[survey.Date]():   {"type": "string", "nullable": true, "description": "YYYY-MM-DD, YYYY-MM or YYYY."},
	reflect.TypeFor[time.Time]():     {"type": "string", "format": "date-time"},
}

// of returns the schema of what encoding/json makes of a type.
func (known schemas) of(t reflect.Type) node {
	if schema, ok := ownJSON[t]; ok {
		return schema
	}
	switch t.Kind() {
	case reflect.Pointer:
		inner := known.of(t.Elem())
		if t.Elem().Kind() == reflect.Struct && inner["type"] == nil {
			return node{"type": "object", "nullable": true, "allOf": []node{inner}}
		}
		schema := node{"nullable": true}
		maps.Copy(schema, inner)
		return schema
	case reflect.Struct:
		if strings.Contains(t.Name(), "[") { // a page of items, which needs no name
			return known.object(t)
		}
		name := sentence(t.Name())
		known[name] = known.object(t)
		return node{"$ref": "#/components/schemas/" + name}
	case reflect.Slice, reflect.Array:
		return node{"type": "array", "items": known.of(t.Elem())}
	case reflect.Map:
		return node{"type": "object"}
	case reflect.String:
		return node{"type": "string"}
	case reflect.Bool:
		return node{"type": "boolean"}
	case reflect.Float64:
		return node{"type": "number"}
	}
	return node{"type": "integer", "format": "int64"}
}

func (known schemas) object(t reflect.Type) node {
	properties, required := node{}, []string{}
	for _, field := range reflect.VisibleFields(t) {
		key, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		if key == "" || key == "-" {
			continue
		}
		if properties[key] = known.of(field.Type); options == "" && !slices.Contains(required, key) {
			required = append(required, key)
		}
	}
	return node{"type": "object", "properties": properties, "required": required}
}
