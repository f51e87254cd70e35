package compat

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/privamp/privamp/"

func TestPublishedGoAPI(t *testing.T) {
	if testing.Short() || strconv.IntSize != 64 {
		t.Skip("needs the go command, and lists the limits of 64-bit machines")
	}
	exports := map[string]string{}
	for line := range strings.Lines(string(must(exec.Command("go", "list", "-export", "-f", "{{.ImportPath}} {{.Name}} {{.Export}}", module+"...").Output()))) {
		if f := strings.SplitN(strings.TrimSpace(line), " ", 3); f[1] != "main" && !strings.Contains(f[0], "/internal/") {
			exports[f[0]] = f[2]
		}
	}
	imports := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	var lines []string
	for path := range exports {
		scope := must(imports.Import(path)).Scope()
		for _, name := range slices.DeleteFunc(scope.Names(), func(name string) bool { return !token.IsExported(name) }) {
			for _, feature := range features(scope.Lookup(name)) {
				lines = append(lines, strings.TrimPrefix(path, module)+"."+name+feature)
			}
		}
	}
	Frozen(t, "api/go.txt", lines)
}

// typeText leaves out the names of parameters, which no program can depend on.
func typeText(t types.Type) string {
	s, ok := t.(*types.Signature)
	if !ok {
		return regexp.MustCompile(`\(\w+ `).ReplaceAllString(types.TypeString(t, (*types.Package).Name), "(")
	}
	list := func(tuple *types.Tuple) string {
		var texts []string
		for v := range tuple.Variables() {
			texts = append(texts, typeText(v.Type()))
		}
		return "(" + strings.Join(texts, ", ") + ")"
	}
	return "func" + list(s.Params()) + map[bool]string{true: "..."}[s.Variadic()] + " " + list(s.Results())
}

func features(object types.Object) (list []string) {
	switch o := object.(type) {
	case *types.Const:
		return []string{fmt.Sprint(" const ", typeText(o.Type()), " = ", o.Val())}
	case *types.TypeName:
	default:
		return []string{" " + typeText(o.Type())}
	}
	t := object.Type()
	if s, ok := t.Underlying().(*types.Struct); ok {
		list = append(list, " struct"+map[bool]string{true: ", comparable"}[types.Comparable(t)])
		for i := range s.NumFields() {
			if f := s.Field(i); f.Exported() {
				list = append(list, strings.TrimSpace(fmt.Sprint(".", f.Name(), " ", typeText(f.Type()), " ", s.Tag(i))))
			}
		}
	} else {
		list = append(list, " type "+typeText(t.Underlying()))
	}
	for m := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if onValue := types.NewMethodSet(t).Lookup(nil, m.Obj().Name()) != nil; m.Obj().Exported() {
			list = append(list, fmt.Sprint(".", m.Obj().Name(), " ", typeText(m.Type()), map[bool]string{false: ", on a pointer"}[onValue]))
		}
	}
	return list
}

func TestPublishedCHeader(t *testing.T) {
	header := regexp.MustCompile(`(?s)/\*.*?\*/|(?m:^#.*?$)|extern "C" \{`).ReplaceAllString(string(file("../../cmd/libamplify/amplify.h")), "")
	var lines []string
	for _, declaration := range regexp.MustCompile(`(?s)([^;{}]|\{.*?\})+;`).FindAllString(header, -1) {
		lines = append(lines, strings.Join(strings.Fields(declaration), " "))
	}
	Frozen(t, "api/c.txt", lines)
}
