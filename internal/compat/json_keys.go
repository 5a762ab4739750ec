package compat

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

// AddJSON offers each key of a stream of JSON values, at any depth, with the
// type of its value. A null says nothing of the type. A stream with no value
// is an error, since it would promise nothing.
func (s Surface) AddJSON(name string, stream []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(stream))
	for n := 0; ; n++ {
		var value any
		if err := decoder.Decode(&value); errors.Is(err, io.EOF) && n > 0 {
			return nil
		} else if err != nil {
			return fmt.Errorf("%s: read JSON: %w", name, err)
		}
		s.addValue(name+" $", value)
	}
}

func (s Surface) addValue(path string, value any) {
	kind := s.Offers[path]
	switch v := value.(type) {
	case map[string]any:
		kind = "object"
		for key, inner := range v {
			s.addValue(path+"."+key, inner)
		}
	case []any:
		kind = "array"
		for _, inner := range v {
			s.addValue(path+"[]", inner)
		}
	case string:
		kind = "string"
	case float64:
		kind = "number"
	case bool:
		kind = "boolean"
	}
	s.Offers[path] = kind
}
