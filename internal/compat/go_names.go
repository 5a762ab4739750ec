package compat

import (
	"context"
	"errors"
	"fmt"
	"go/types"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/packages"
)

// LoadModule returns the packages that another program can import from the
// module in dir.
func LoadModule(ctx context.Context, dir string) (*apidiff.Module, error) {
	config := &packages.Config{Context: ctx, Dir: dir, Mode: packages.NeedName | packages.NeedModule}
	all, err := packages.Load(config, "./...")
	if err != nil {
		return nil, fmt.Errorf("list the packages in %s: %w", dir, err)
	}
	module := &apidiff.Module{}
	var paths []string
	for _, p := range all {
		if p.Name != "main" && p.Module != nil && !isInternal(p.PkgPath) {
			module.Path, paths = p.Module.Path, append(paths, p.PkgPath)
		}
	}
	if len(paths) == 0 {
		return nil, fmt.Errorf("%s has no package to import", dir)
	}
	config.Mode |= packages.NeedTypes
	public, err := packages.Load(config, paths...)
	for _, p := range public {
		for _, fault := range p.Errors {
			err = errors.Join(err, fault)
		}
		module.Packages = append(module.Packages, p.Types)
	}
	if err != nil {
		return nil, fmt.Errorf("load the packages in %s: %w", dir, err)
	}
	return module, nil
}

func isInternal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }

// parserRaised matches a change to the version of a format's reader, which is
// there to be raised.
var parserRaised = regexp.MustCompile(`^\./format/\w+\.Parser: value changed`)

// BrokenNames describes each change that apidiff finds incompatible.
func BrokenNames(release, today *apidiff.Module) []string {
	var breaks []string
	for _, change := range apidiff.ModuleChanges(release, today).Changes {
		if !change.Compatible && !parserRaised.MatchString(change.Message) {
			breaks = append(breaks, change.Message)
		}
	}
	slices.Sort(breaks)
	return breaks
}

// JSONTags offers the JSON keys of exported structs, which apidiff ignores.
func JSONTags(module *apidiff.Module) Surface {
	s := NewSurface()
	for _, p := range module.Packages {
		for _, name := range p.Scope().Names() {
			if named, ok := p.Scope().Lookup(name).(*types.TypeName); ok && named.Exported() {
				s.addTags(p.Path()+"."+name, named.Type())
			}
		}
	}
	return s
}

func (s Surface) addTags(name string, t types.Type) {
	fields, ok := t.Underlying().(*types.Struct)
	if !ok {
		return
	}
	for i := range fields.NumFields() {
		key, options, _ := strings.Cut(reflect.StructTag(fields.Tag(i)).Get("json"), ",")
		switch {
		case key == "" && fields.Field(i).Embedded():
			s.addTags(name, fields.Field(i).Type())
		case key != "" && key != "-":
			s.Offers[name+" key "+key] = ""
			if !strings.Contains(options, "omit") {
				s.Offers[name+" key "+key+" always there"] = ""
			}
		}
	}
}
