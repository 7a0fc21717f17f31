package main

import (
	"fmt"
	"go/token"
	"go/types"
	"strings"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type (
	op     = operand.Op
	memory = operand.Mem
	label  = operand.LabelRef
	scalar = reg.GPVirtual
	vector = reg.VecVirtual
)

// The block sizes that package kernels promises.
const (
	blockRows = 16
	wordRows  = 64
)

// tier describes an instruction set.
type tier struct {
	name string
	size int  // of a vector, in bytes
	evex bool // has mask registers, compress and a usable gather
}

func tiers() []tier { return []tier{{"AVX2", 32, false}, {"AVX512", 64, true}} }

// lanes returns the number of elements in a vector.
func (t tier) lanes(w width) int { return t.size / int(w) }

// width is the size of an element in bytes.
type width int

func (w width) bits() int { return 8 * int(w) }

// goType returns the type in which columns hold integers of this width.
func (w width) goType() string {
	if w == 8 {
		return "int64"
	}
	return fmt.Sprintf("uint%d", w.bits())
}

// emitter writes the functions of one file, for one tier at a time. Its helpers take operands in
// the order of the mathematics, and return their result in a new register.
type emitter struct {
	*build.Context
	tier
	installs map[tier][]string // assignments to the fields of kernels.Set
	tables   map[string]memory
	labels   int
}

// kernel emits the function that this tier installs in a field of kernels.Set.
func (e *emitter) kernel(field, signature string, body func()) {
	name := strings.NewReplacer("[", "", "]", "", ".", "").Replace(field) + e.name
	parsed, err := gotypes.ParseSignatureInPackage(kernelsPackage(), "func"+signature)
	must(err)
	e.Function(name)
	e.Signature(parsed)
	e.Pragma("noescape")
	e.labels = 0
	body()
	e.VZEROUPPER()
	e.RET()
	e.installs[e.tier] = append(e.installs[e.tier], fmt.Sprintf("s.%s = %s", field, name))
}

// sharedKernel emits a function that wider vectors cannot improve, so that AVX-512 inherits it from AVX2.
func (e *emitter) sharedKernel(field, signature string, body func()) {
	if !e.evex {
		e.kernel(field, signature, body)
	}
}

// kernelsPackage declares the types that signatures name. They appear only behind pointers.
func kernelsPackage() *types.Package {
	pkg := types.NewPackage("kernels", "kernels")
	bucket := types.NewTypeName(token.NoPos, pkg, "Bucket", nil)
	types.NewNamed(bucket, types.NewStruct(nil, nil), nil)
	pkg.Scope().Insert(bucket)
	return pkg
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}

func imm(n int) op {
	if n >= 0 && n < 128 {
		return operand.U8(n)
	}
	return operand.I32(n)
}

// control is the 8-bit immediate of a shuffle or a comparison.
func control(n int) op { return operand.U8(n) }

// newLabel returns a label that is unique in its function.
func (e *emitter) newLabel(name string) label {
	e.labels++
	return label(fmt.Sprintf("%s%d", name, e.labels))
}

func (e *emitter) place(l label) { e.Label(string(l)) }

// param loads an integer, a pointer or the bits of a float, zero-extended.
func (e *emitter) param(name string) scalar {
	basic, err := e.Param(name).Resolve()
	must(err)
	return e.loadScalar(width(gotypes.Sizes.Sizeof(basic.Type)), basic.Addr)
}

func (e *emitter) length(name string) scalar {
	r := e.GP64()
	e.Load(e.Param(name).Len(), r)
	return r
}

func (e *emitter) result(i int, r reg.Register) { e.Store(r, e.ReturnIndex(i)) }

func (e *emitter) loadScalar(w width, m memory) scalar {
	r := e.GP64()
	switch w {
	case 1:
		e.MOVBLZX(m, r.As32())
	case 2:
		e.MOVWLZX(m, r.As32())
	case 4:
		e.MOVL(m, r.As32())
	default:
		e.MOVQ(m, r)
	}
	return r
}

func (e *emitter) storeScalar(w width, m memory, r scalar) {
	if w == 4 {
		e.MOVL(r.As32(), m)
	} else {
		e.MOVQ(r, m)
	}
}

func (e *emitter) zeroScalar() scalar {
	r := e.GP64()
	e.XORL(r.As32(), r.As32())
	return r
}

func (e *emitter) copyScalar(from op) scalar {
	r := e.GP64()
	e.MOVQ(from, r)
	return r
}

func (e *emitter) address(m memory) scalar {
	r := e.GP64()
	e.LEAQ(m, r)
	return r
}

// carryMask returns all ones if the carry flag is set, else zero.
func (e *emitter) carryMask() scalar {
	r := e.GP64()
	e.SBBQ(r, r)
	return r
}

// confine zeroes index unless it is below length, without a branch, and returns all ones if it was.
func (e *emitter) confine(index, length scalar) scalar {
	e.CMPQ(index, length)
	inside := e.carryMask()
	e.ANDQ(inside, index)
	return inside
}

// table returns a read-only array of n elements, of which the file has one copy.
func (e *emitter) table(name string, w width, n int, element func(i int) uint64) memory {
	if m, ok := e.tables[name]; ok {
		return m
	}
	e.tables[name] = e.StaticGlobal(name)
	e.DataAttributes(attr.RODATA | attr.NOPTR)
	for i, perWord := 0, 8/int(w); i < n; i += perWord {
		var word uint64
		for j := range perWord {
			word |= element(i+j) << (j * w.bits())
		}
		e.AppendDatum(operand.U64(word))
	}
	return e.tables[name]
}
