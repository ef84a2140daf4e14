// Prints the rows of go/types for the module in the current directory, whose import path is the
// argument.  rows.py describes them.  With a second argument, it prints the type errors instead.
package main

import (
	"bufio"
	"fmt"
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"unicode/utf8"
)

var (
	module = os.Args[1]
	fset   = token.NewFileSet()
	out    = bufio.NewWriter(os.Stdout)
)

func main() {
	defer out.Flush()
	imported := importer{"unsafe": types.Unsafe}
	must(0, filepath.WalkDir(".", func(dir string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return err
		}
		found, _ := build.ImportDir(dir, 0)
		for suffix, names := range map[string][]string{
			"":      append(found.GoFiles, found.TestGoFiles...),
			"_test": found.XTestGoFiles,
		} {
			files := parse(dir, names)
			info := &types.Info{Uses: map[*ast.Ident]types.Object{}, Defs: map[*ast.Ident]types.Object{}}
			config := types.Config{Importer: imported, Error: printError}
			config.Check(path.Join(module, dir)+suffix, fset, files, info)
			for _, file := range files {
				if len(os.Args) == 2 {
					printRows(file, info)
				}
			}
		}
		return nil
	}))
}

func printError(err error) {
	if len(os.Args) > 2 {
		fmt.Fprintln(out, err)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func parse(dir string, names []string) (files []*ast.File) {
	for _, name := range names {
		files = append(files, must(parser.ParseFile(fset, filepath.Join(dir, name), nil, 0)))
	}
	return files
}

// ownDirectory returns the directory of an import path, and whether that is in the module.
func ownDirectory(importPath string) (string, bool) {
	return path.Clean("." + strings.TrimPrefix(importPath, module)), strings.HasPrefix(importPath+"/", module+"/")
}

// An importer reads source, and keeps what it can of a package whose own imports are missing.
type importer map[string]*types.Package

func (known importer) Import(importPath string) (*types.Package, error) {
	if known[importPath] == nil {
		dir, own := ownDirectory(importPath)
		if !own {
			dir = filepath.Join(build.Default.GOROOT, "src", importPath)
		}
		found, err := build.ImportDir(dir, 0)
		if err != nil {
			return nil, err
		}
		config := types.Config{Importer: known, IgnoreFuncBodies: true, Error: func(error) {}}
		known[importPath], _ = config.Check(importPath, fset, parse(dir, found.GoFiles), nil)
	}
	return known[importPath], nil
}

func place(pos token.Pos) string {
	at := fset.PositionFor(pos, false)
	return fmt.Sprint(at.Filename, ":", at.Line)
}

// survey returns the forms that syntax gives to names, and the further places of variables:
// `b, err := ...` reuses err, and is as good a place to be sent to.
func survey(file *ast.File, info *types.Info) (map[*ast.Ident]string, map[types.Object]string) {
	forms, again := map[*ast.Ident]string{}, map[types.Object]string{}
	ast.Inspect(file, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.SelectorExpr:
			forms[node.Sel] = "member"
			left, _ := node.X.(*ast.Ident)
			if _, ok := info.Uses[left].(*types.PkgName); ok {
				forms[node.Sel] = "qualified"
			}
		case *ast.KeyValueExpr:
			key, _ := node.Key.(*ast.Ident)
			if variable, ok := info.Uses[key].(*types.Var); ok && variable.IsField() {
				forms[key] = "label"
			}
		case *ast.AssignStmt:
			for _, left := range node.Lhs {
				if name, ok := left.(*ast.Ident); ok && node.Tok == token.DEFINE {
					again[info.Uses[name]] += " " + place(name.Pos())
				}
			}
		}
		return true
	})
	return forms, again
}

func printRows(file *ast.File, info *types.Info) {
	text := must(os.ReadFile(fset.File(file.Pos()).Name()))
	forms, again := survey(file, info)
	ast.Inspect(file, func(node ast.Node) bool {
		name, ok := node.(*ast.Ident)
		if !ok || name.Name == "_" {
			return true
		}
		object, used := info.Uses[name]
		if !used {
			object = info.Defs[name]
		}
		// int, nil, len and their like are as good as keywords.
		if object == nil || object.Parent() == types.Universe {
			return true
		}
		home := fset.PositionFor(object.Pos(), false)
		own := home.IsValid() && !filepath.IsAbs(home.Filename)
		form, places, symbol := forms[name], place(object.Pos())+again[object], home.String()
		if imported, ok := object.(*types.PkgName); ok {
			// The import line is right, and so is any file of the package.
			var dir string
			form, symbol = "module", imported.Imported().Path()
			dir, own = ownDirectory(symbol)
			places += " " + path.Join(dir, "*.go:0")
		} else if form == "" && object.Parent() == object.Pkg().Scope() {
			form = "plain"
		} else if form == "" {
			form = "local"
		}
		verdict := "mention"
		if used && own {
			verdict = "inside"
		} else if used {
			verdict, places = "outside", "-"
		}
		at := fset.PositionFor(name.Pos(), false)
		column := utf8.RuneCount(text[at.Offset-at.Column+1 : at.Offset])
		fmt.Fprintf(out, "%s\t%d\t%d\t%s\t%s\t%s\t%s\t%s\n",
			at.Filename, at.Line, column, name.Name, form, verdict, places, symbol)
		return true
	})
}
