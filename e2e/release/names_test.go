package release_test

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// publicPackage matches what outside programs may import, once internal packages are left out.
var publicPackage = regexp.MustCompile(`^pressmark/(domain|commands|projections|readapi|workers)(/|$)`)

func isPublic(path string) bool {
	return publicPackage.MatchString(path) && !strings.Contains(path+"/", "/internal/")
}

// loadPublic reads the types of a source tree's public packages from the compiler's export data.
func loadPublic(t *testing.T, dir string) map[string]*types.Package {
	out, err := runIn(dir, nil, "go", "list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}",
		"./domain/...", "./commands/...", "./projections/...", "./readapi/...", "./workers/...")
	require.NoError(t, err)
	files := map[string]string{}
	for line := range strings.Lines(string(out)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		files[path] = file
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(files[path]) })
	packages := map[string]*types.Package{}
	for path, file := range files {
		if isPublic(path) && file != "" { // a package of tests alone has no file
			packages[path], err = compiled.Import(path)
			require.NoError(t, err)
		}
	}
	return packages
}

// printer writes declarations so that the release's and today's are equal if a caller cannot tell them apart.
type printer struct{ today map[string]*types.Package }

// declarations has a line for each exported name, method and field.
func (p printer) declarations(packages map[string]*types.Package) (lines []string) {
	for _, path := range slices.Sorted(maps.Keys(packages)) {
		lines = append(lines, "package "+path)
		scope := packages[path].Scope()
		for _, name := range scope.Names() {
			if token.IsExported(name) {
				lines = append(lines, p.declaration(path+"."+name, scope.Lookup(name))...)
			}
		}
	}
	return lines
}

func (p printer) declaration(name string, object types.Object) []string {
	switch object.(type) {
	case *types.Const:
		return []string{"const " + name + " " + p.print(object.Type())}
	case *types.Var:
		return []string{"var " + name + " " + p.print(object.Type())}
	case *types.Func:
		return []string{"func " + name + strings.TrimPrefix(p.print(object.Type()), "func")}
	}
	return append(p.members(name, object.Type()), "type "+name+" "+p.kind(object.Type()))
}

// kind leaves the members of a struct or an interface to their own lines.
func (p printer) kind(t types.Type) string {
	switch t.Underlying().(type) {
	case *types.Struct:
		return "struct"
	case *types.Interface:
		return "interface"
	}
	return p.print(t.Underlying())
}

// members includes promoted methods and fields.
func (p printer) members(name string, t types.Type) (lines []string) {
	for receiver, set := range map[string]types.Type{name: t, "*" + name: types.NewPointer(t)} {
		for method := range types.NewMethodSet(set).Methods() {
			if m := method.Obj(); m.Exported() {
				lines = append(lines, "method ("+receiver+") "+m.Name()+strings.TrimPrefix(p.print(m.Type()), "func"))
			}
		}
	}
	for _, field := range fieldNames(t, 0) {
		if object, _, _ := types.LookupFieldOrMethod(t, true, nil, field); object != nil {
			lines = append(lines, "field "+name+"."+field+" "+p.print(object.Type()))
		}
	}
	return lines
}

func fieldNames(t types.Type, depth int) (names []string) {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		t = pointer.Elem()
	}
	fields, ok := t.Underlying().(*types.Struct)
	if !ok || depth > 8 { // a struct may embed a pointer to itself
		return nil
	}
	for field := range fields.Fields() {
		if field.Exported() {
			names = append(names, field.Name())
		}
		if field.Embedded() {
			names = append(names, fieldNames(field.Type(), depth+1)...)
		}
	}
	return names
}

// print leaves out the names of parameters, and resolves aliases.
func (p printer) print(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		if arguments := p.list(t.TypeArgs().Len(), t.TypeArgs().At); arguments != "" {
			return p.name(t.Obj()) + "[" + arguments + "]"
		}
		return p.name(t.Obj())
	case *types.TypeParam:
		return fmt.Sprint("T", t.Index())
	case *types.Pointer:
		return "*" + p.print(t.Elem())
	case *types.Slice:
		return "[]" + p.print(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), p.print(t.Elem()))
	case *types.Map:
		return "map[" + p.print(t.Key()) + "]" + p.print(t.Elem())
	case *types.Chan:
		return fmt.Sprintf("chan(%d) %s", t.Dir(), p.print(t.Elem()))
	case *types.Tuple:
		return "(" + p.list(t.Len(), func(i int) types.Type { return t.At(i).Type() }) + ")"
	case *types.Signature:
		return "func" + p.print(t.Params()) + map[bool]string{true: "..."}[t.Variadic()] + " " + p.print(t.Results())
	case *types.Struct, *types.Interface:
		return p.kind(t) + "{" + strings.Join(slices.Sorted(slices.Values(p.members("", t))), "; ") + "}"
	default:
		return t.String()
	}
}

func (p printer) list(count int, at func(int) types.Type) string {
	printed := make([]string, count)
	for i := range printed {
		printed[i] = p.print(at(i))
	}
	return strings.Join(printed, ", ")
}

// name gives a type today's name, so that one that is now an alias is still the
// same. The types that outside programs cannot name are all one.
func (p printer) name(object *types.TypeName) string {
	if object.Pkg() == nil {
		return object.Name()
	}
	if pkg := p.today[object.Pkg().Path()]; pkg != nil {
		if current, ok := pkg.Scope().Lookup(object.Name()).(*types.TypeName); ok {
			if named, ok := types.Unalias(current.Type()).(*types.Named); ok {
				object = named.Obj()
			}
		}
	}
	path := object.Pkg().Path()
	if strings.HasPrefix(path, "pressmark/") && (!isPublic(path) || !object.Exported()) {
		return "internal"
	}
	return path + "." + object.Name()
}

func TestEveryExportedNameOfTheReleaseExists(t *testing.T) {
	t.Parallel()
	old, now := loadPublic(t, releaseSource(t)), loadPublic(t, repository)
	p := printer{today: now}
	released := p.declarations(old)
	require.Subset(t, released, []string{
		"field pressmark/domain/archive.VersionsCommitted.Release internal",
		"field pressmark/domain/content.Published.UUID github.com/google/uuid.UUID", // promoted
		"method (pressmark/domain/event.Catalog) Decode(string, []byte) (pressmark/domain/event.Event, error)",
	})
	assertNoneGone(t, released, p.declarations(now))
}
