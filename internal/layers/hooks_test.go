package layers

import (
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// hooks lists what only the build tag hooks may declare or use, by the folder of its package.
var hooks = map[string][]string{
	"internal/engine/afft":     {"ShrinkBlocks"},
	"internal/engine/toeplitz": {"Observe", "ShrinkBlocks", "Way"},
	"internal/system/safefile": {"Fault"},
}

// A plain build has no file hooks.go, none of the known hooks, and no function variable that waits to be set.
func TestNothingThatShipsHasAHook(t *testing.T) {
	t.Setenv("CGO_ENABLED", "1") // for the C library
	for _, field := range []string{"GoFiles", "CgoFiles"} {
		for path, files := range list(t, field, "-tags=", module+"...") {
			folder := strings.TrimPrefix(path, module)
			for _, name := range files {
				file, err := parser.ParseFile(token.NewFileSet(), filepath.Join("../..", folder, name), nil, 0)
				if err != nil {
					t.Fatal(err)
				}
				if found := hooksIn(file, hooks[folder]); name == "hooks.go" || len(found) > 0 {
					t.Errorf("%s/%s ships, and has hooks: %v", folder, name, found)
				}
			}
		}
	}
}

func hooksIn(file *ast.File, known []string) (found []string) {
	for node := range ast.Preorder(file) {
		if name, ok := node.(*ast.Ident); ok && slices.Contains(known, name.Name) {
			found = append(found, name.Name)
		}
	}
	for _, declaration := range file.Decls {
		if group, ok := declaration.(*ast.GenDecl); ok && group.Tok == token.VAR {
			for _, spec := range group.Specs {
				variable := spec.(*ast.ValueSpec)
				if _, isFunc := variable.Type.(*ast.FuncType); isFunc && variable.Values == nil {
					found = append(found, variable.Names[0].Name)
				}
			}
		}
	}
	return found
}
