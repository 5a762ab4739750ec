package config

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/go-viper/mapstructure/v2"
	"github.com/spf13/viper"
)

// decode gives each value its setting's type, and refuses keys that name no setting.
func decode(v *viper.Viper) (*Config, error) {
	var (
		c    Config
		seen mapstructure.Metadata
	)
	err := v.Unmarshal(&c, func(d *mapstructure.DecoderConfig) {
		d.Metadata = &seen
		d.DecodeHook = mapstructure.ComposeDecodeHookFunc(onlyTextAsText, decimalWholeNumbers, d.DecodeHook)
	})
	if err != nil {
		return nil, fmt.Errorf("read the settings: %w", err)
	}
	if unknown := slices.Concat(seen.Unused, unknownEmptyKeys(v)); len(unknown) > 0 {
		slices.Sort(unknown)
		return nil, fmt.Errorf("%s: unknown key %s", v.ConfigFileUsed(), strings.Join(unknown, ", "))
	}
	return &c, nil
}

// unknownEmptyKeys finds the mistyped keys that have no value, which viper drops before decoding.
func unknownEmptyKeys(v *viper.Viper) []string {
	known := slices.Collect(maps.Keys(defaults()))
	for section := range reflect.TypeFor[Config]().Fields() {
		known = append(known, section.Tag.Get("mapstructure"))
	}
	return slices.DeleteFunc(v.AllKeys(), func(key string) bool { return v.Get(key) != nil || slices.Contains(known, key) })
}

// onlyTextAsText refuses a JSON or TOML number for a text, since how it was written is lost.
func onlyTextAsText(from, to reflect.Kind, value any) (any, error) {
	if to == reflect.String && from != reflect.String {
		return nil, errors.New("is a text: write it in quotes")
	}
	return value, nil
}

// decimalWholeNumbers keeps 0300 from being read as octal, and 2.7 as 2.
func decimalWholeNumbers(_, to reflect.Kind, value any) (any, error) {
	if to != reflect.Int && to != reflect.Int64 {
		return value, nil
	}
	number, err := strconv.ParseFloat(strings.ReplaceAll(fmt.Sprint(value), "_", ""), 64)
	switch {
	case err != nil:
		return value, nil //nolint:nilerr // it may be a time such as 30s; if not, the decoder names the fault
	case number != math.Trunc(number) || math.Abs(number) >= math.MaxInt64:
		return nil, fmt.Errorf("cannot be %v: it takes a whole number, or a time with its unit", value)
	}
	return int64(number), nil
}
