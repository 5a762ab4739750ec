package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/viper"
	"go.yaml.in/yaml/v3"
)

// decoders is viper's own set, with textYAML in place of its YAML.
type decoders struct{}

func (decoders) Decoder(format string) (viper.Decoder, error) {
	if format == "yaml" || format == "yml" {
		return textYAML{}, nil
	}
	return viper.NewCodecRegistry().Decoder(format)
}

// textYAML gives every value as the text that was written, for the setting's
// own type to interpret. YAML would make 2024.1 of the project 2024.10.
type textYAML struct{}

func (textYAML) Decode(content []byte, settings map[string]any) error {
	documents := yaml.NewDecoder(bytes.NewReader(content))
	for {
		var document yaml.Node
		if err := documents.Decode(&document); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		top := document.Content[0]
		switch markAsText(top); {
		case top.ShortTag() == nullTag:
		case len(settings) > 0:
			return fmt.Errorf("line %d: the settings go on after a --- line; remove it", top.Line)
		default:
			if err := top.Decode(&settings); err != nil {
				return err
			}
		}
	}
}

const textTag, nullTag, mergeTag = "!!str", "!!null", "!!merge"

func markAsText(node *yaml.Node) {
	switch tag := node.ShortTag(); {
	case node.Kind == yaml.ScalarNode && tag != nullTag && tag != mergeTag:
		node.Tag = textTag
	case node.Kind == yaml.MappingNode && len(node.Content) == 0:
		// Viper does not list a key that holds {}, so a mistyped one would pass.
		node.Kind, node.Tag = yaml.ScalarNode, nullTag
	}
	for _, child := range node.Content {
		markAsText(child)
	}
}
