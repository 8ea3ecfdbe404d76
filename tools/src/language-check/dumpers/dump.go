// dump SCHEMA CLASS FILE... prints each file as ../dump.ts describes.
package main

import (
	"bufio"
	"bytes"
	"fmt"
	"os"
	"reflect"
	"strings"

	"github.com/kaitai-io/kaitai_struct_go_runtime/kaitai"
)

var fields = map[string][]string{}
var out = bufio.NewWriter(os.Stdout)

func putBytes(data []byte) {
	fmt.Fprintf(out, "v%d\n%s", len(data), data)
}

func put(value reflect.Value) {
	switch kind := value.Kind(); {
	case (kind == reflect.Pointer || kind == reflect.Interface) && value.IsNil():
		out.WriteString("-\n")
	case kind == reflect.Interface:
		put(value.Elem())
	case kind == reflect.Pointer:
		putStruct(value)
	case kind == reflect.Slice && value.Type().Elem().Kind() == reflect.Uint8:
		putBytes(value.Bytes())
	case kind == reflect.Slice:
		fmt.Fprintf(out, "[%d\n", value.Len())
		for index := 0; index < value.Len(); index++ {
			put(value.Index(index))
		}
	case value.CanFloat():
		putBytes([]byte(fmt.Sprint(value.Float())))
	default:
		putBytes([]byte(fmt.Sprint(value)))
	}
}

func putStruct(value reflect.Value) {
	names := fields[value.Elem().Type().Name()]
	fmt.Fprintf(out, "{%d\n", len(names))
	for _, name := range names {
		if method := value.MethodByName(name); !method.IsValid() {
			put(value.Elem().FieldByName(name))
		} else if results, isRead := call(method); isRead {
			put(results[0])
		}
	}
}

// call prints the failure if the method panics or returns an error.
func call(method reflect.Value, args ...reflect.Value) (results []reflect.Value, isRead bool) {
	defer func() {
		if recover() != nil || !isRead {
			out.WriteString("!\n")
		}
	}()
	results = method.Call(args)
	return results, results[len(results)-1].IsNil()
}

func mustRead(path string) []byte {
	data, err := os.ReadFile(path)
	if err != nil {
		panic(err)
	}
	return data
}

func main() {
	defer out.Flush()
	for _, line := range strings.Split(strings.TrimSpace(string(mustRead("fields.txt"))), "\n") {
		words := strings.Fields(line)
		fields[words[0]] = words[1:]
	}
	for _, path := range os.Args[3:] {
		root := reflect.ValueOf(roots[os.Args[1]]())
		read := root.MethodByName("Read")
		io := reflect.ValueOf(kaitai.NewStream(bytes.NewReader(mustRead(path))))
		if _, isRead := call(read, io, reflect.Zero(read.Type().In(1)), root); isRead {
			put(root)
		}
	}
}
