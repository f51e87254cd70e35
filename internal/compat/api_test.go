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
	list := exec.Command("go", "list", "-export", "-f", "{{.ImportPath}} {{.Name}} {{.Export}}", module+"...")
	for line := range strings.Lines(string(must(list.Output()))) {
		f := strings.SplitN(strings.TrimSpace(line), " ", 3)
		path, name := f[0], f[1]
		if name != "main" && !strings.Contains(path, "/internal/") {
			exports[path] = f[2]
		}
	}
	open := func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) }
	imports := importer.ForCompiler(token.NewFileSet(), "gc", open)
	var lines []string
	for path := range exports {
		scope := must(imports.Import(path)).Scope()
		for _, name := range scope.Names() {
			if !token.IsExported(name) {
				continue
			}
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
	params := list(s.Params())
	if s.Variadic() {
		params += "..."
	}
	return "func" + params + " " + list(s.Results())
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
		kind := " struct"
		if types.Comparable(t) {
			kind += ", comparable"
		}
		list = append(list, kind)
		for i := range s.NumFields() {
			if f := s.Field(i); f.Exported() {
				field := fmt.Sprint(".", f.Name(), " ", typeText(f.Type()), " ", s.Tag(i))
				list = append(list, strings.TrimSpace(field))
			}
		}
	} else {
		list = append(list, " type "+typeText(t.Underlying()))
	}
	for m := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if !m.Obj().Exported() {
			continue
		}
		method := fmt.Sprint(".", m.Obj().Name(), " ", typeText(m.Type()))
		if types.NewMethodSet(t).Lookup(nil, m.Obj().Name()) == nil {
			method += ", on a pointer"
		}
		list = append(list, method)
	}
	return list
}

func TestPublishedCHeader(t *testing.T) {
	ignored := regexp.MustCompile(`(?s)/\*.*?\*/|(?m:^#.*?$)|extern "C" \{`)
	header := ignored.ReplaceAllString(string(file("../../cmd/libamplify/amplify.h")), "")
	var lines []string
	for _, declaration := range regexp.MustCompile(`(?s)([^;{}]|\{.*?\})+;`).FindAllString(header, -1) {
		lines = append(lines, strings.Join(strings.Fields(declaration), " "))
	}
	Frozen(t, "api/c.txt", lines)
}
