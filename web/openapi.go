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

// jsonObject is a part of an OpenAPI document.
type jsonObject map[string]any

// openAPI describes the routes, and their bodies by their Go types.
func (*call) openAPI() (jsonObject, error) {
	known, paths := schemas{}, map[string]jsonObject{}
	for _, r := range apiRoutes() {
		if paths[r.path] == nil {
			paths[r.path] = jsonObject{}
		}
		paths[r.path][strings.ToLower(r.method)] = known.operation(r)
	}
	return jsonObject{
		"openapi": "3.0.3",
		"info": jsonObject{
			"title": "fieldbook", "version": "1",
			"description": "An archive of survey field data. Keys are added to its answers, and never renamed or removed.",
		},
		"paths": paths,
		"components": jsonObject{
			"schemas": known,
			"securitySchemes": jsonObject{"token": jsonObject{
				"type": "http", "scheme": "bearer", "description": "From 'fieldbook token create'. A site on loopback needs none.",
			}},
		},
	}, nil
}

// schemas holds the named types met so far.
type schemas map[string]jsonObject

func (known schemas) operation(r route) jsonObject {
	parameters := []jsonObject{}
	for _, p := range r.wildcards() {
		parameters = append(parameters, p.describe("path"))
	}
	for _, p := range r.params {
		parameters = append(parameters, p.describe("query"))
	}
	op := jsonObject{
		"operationId": operationID(r), "summary": r.summary, "parameters": parameters, "security": []jsonObject{},
		"responses": jsonObject{
			strconv.Itoa(r.success()): jsonObject{"description": r.summary, "content": known.content(r.returns)},
			"default":                 jsonObject{"description": "What went wrong", "content": jsonObject{problemText: jsonObject{"schema": known.of(reflect.TypeFor[problem]())}}},
		},
	}
	if len(r.access) > 0 {
		op["security"], op["description"] = []jsonObject{{"token": []string{}}}, "Needs the scope "+r.access.String()+"."
	}
	if r.takes != nil {
		op["requestBody"] = jsonObject{"required": true, "content": known.content(r.takes)}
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

func (p param) describe(in string) jsonObject {
	schema := jsonObject{"type": p.kind}
	switch p.kind {
	case idKind:
		schema = jsonObject{"type": "integer", "format": "int64"}
	case dateKind:
		schema = jsonObject{"type": "string", "format": "date"}
	}
	return jsonObject{"name": p.name, "in": in, "required": in == "path", "description": p.about, "schema": schema}
}

func (known schemas) content(body reflect.Type) jsonObject {
	if body == rawBytes {
		return jsonObject{"*/*": jsonObject{"schema": jsonObject{"type": "string", "format": "binary"}}}
	}
	return jsonObject{jsonText: jsonObject{"schema": known.of(body)}}
}

// ownJSON describes the types that write their own JSON.
var ownJSON = map[reflect.Type]jsonObject{
	reflect.TypeFor[survey.Number](): {"type": "number", "nullable": true},
	reflect.TypeFor[query.Text]():    {"type": "string", "nullable": true},
	reflect.TypeFor[survey.Time]():   {"type": "string", "nullable": true, "description": "ISO 8601 with no zone."},
	reflect.TypeFor[survey.Date]():   {"type": "string", "nullable": true, "description": "YYYY-MM-DD, YYYY-MM or YYYY."},
	reflect.TypeFor[time.Time]():     {"type": "string", "format": "date-time"},
}

// of returns the schema of what encoding/json makes of a type.
func (known schemas) of(t reflect.Type) jsonObject {
	if schema, ok := ownJSON[t]; ok {
		return schema
	}
	switch t.Kind() {
	case reflect.Pointer:
		inner := known.of(t.Elem())
		if t.Elem().Kind() == reflect.Struct && inner["type"] == nil {
			return jsonObject{"type": "object", "nullable": true, "allOf": []jsonObject{inner}}
		}
		schema := jsonObject{"nullable": true}
		maps.Copy(schema, inner)
		return schema
	case reflect.Struct:
		if strings.Contains(t.Name(), "[") { // a page of items, which needs no name
			return known.object(t)
		}
		name := sentence(t.Name())
		known[name] = known.object(t)
		return jsonObject{"$ref": "#/components/schemas/" + name}
	case reflect.Slice, reflect.Array:
		return jsonObject{"type": "array", "items": known.of(t.Elem())}
	case reflect.Map:
		return jsonObject{"type": "object"}
	case reflect.String:
		return jsonObject{"type": "string"}
	case reflect.Bool:
		return jsonObject{"type": "boolean"}
	case reflect.Float64:
		return jsonObject{"type": "number"}
	}
	return jsonObject{"type": "integer", "format": "int64"}
}

func (known schemas) object(t reflect.Type) jsonObject {
	properties, required := jsonObject{}, []string{}
	for _, field := range reflect.VisibleFields(t) {
		key, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		if key == "" || key == "-" {
			continue
		}
		if properties[key] = known.of(field.Type); options == "" && !slices.Contains(required, key) {
			required = append(required, key)
		}
	}
	return jsonObject{"type": "object", "properties": properties, "required": required}
}
