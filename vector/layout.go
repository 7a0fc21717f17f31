package vector

import (
	"reflect"
	"unsafe"
)

func sizeOf[T any]() int {
	var x T
	return int(unsafe.Sizeof(x))
}

// cast reinterprets a slice of plain numbers.
func cast[To, From any](s []From) []To {
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*sizeOf[From]()/sizeOf[To]())
}

// pointerFree reports whether T may live in memory that the collector does not scan.
func pointerFree[T any]() bool { return plain(reflect.TypeFor[T]()) }

func plain(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return plain(t.Elem())
	case reflect.Struct:
		for i := range t.NumField() {
			if !plain(t.Field(i).Type) {
				return false
			}
		}
		return true
	default:
		return t.Kind() <= reflect.Complex128
	}
}
