package text

import (
	"crypto/md5"
	"crypto/rand"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/hex"
	"hash"
	"math/bits"
	"strconv"
	"unsafe"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

func byteFunctions() []*functions.Function {
	md5Hex := rewrite(func(w *varlen.Writer, s string) {
		sum := md5.Sum(readOnly(s))
		w.Bytes = hex.AppendEncode(w.Bytes, sum[:])
	})
	uuid := scalar.Define("gen_random_uuid", randomUUID, types.UUID)
	uuid.Volatility = functions.Volatile
	return []*functions.Function{
		scalar.Define("md5", md5Hex, text, text),
		scalar.Define("md5", md5Hex, text, bytea),
		scalar.Define("sha224", digest(sha256.New224), bytea, bytea),
		scalar.Define("sha256", digest(sha256.New), bytea, bytea),
		scalar.Define("sha384", digest(sha512.New384), bytea, bytea),
		scalar.Define("sha512", digest(sha512.New), bytea, bytea),
		scalar.Define("to_hex", toHex(32), text, integer),
		scalar.Define("to_hex", toHex(64), text, types.Int8),
		scalar.Define("get_byte", functions.Map2(byteField.get), integer, bytea, integer),
		scalar.Define("get_bit", functions.Map2(bitField.get), integer, bytea, types.Int8),
		scalar.Define("set_byte", byteField.set, bytea, bytea, integer, integer),
		scalar.Define("set_bit", bitField.set, bytea, bytea, types.Int8, integer),
		scalar.Infallible(scalar.Define("bit_count", scalar.Total(bitCount), types.Int8, bytea)),
		uuid,
	}
}

// readOnly returns the bytes of s, for code that does not write to them.
func readOnly(s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }

func digest(newHash func() hash.Hash) scalar.Eval {
	return func(c *functions.Call) error {
		h := newHash()
		return rewrite(func(w *varlen.Writer, s string) {
			h.Reset()
			h.Write(readOnly(s))
			w.Bytes = h.Sum(w.Bytes)
		})(c)
	}
}

// toHex shows a negative number in two's complement of a width.
func toHex(width int) scalar.Eval {
	return func(c *functions.Call) error {
		n := ints(c, 0)
		return varlen.Each(c, func(w *varlen.Writer, i int) error {
			w.Bytes = strconv.AppendUint(w.Bytes, uint64(n[i])<<(64-width)>>(64-width), 16)
			return nil
		})
	}
}

// field is the width in bits of the parts of a bytea, which are numbered from the low end of its first byte.
type field int64

const (
	bitField  field = 1
	byteField field = 8
)

func (f field) locate(s string, n int64) (index, shift int64, mask byte, err error) {
	if count := 8 * int64(len(s)) / int64(f); n < 0 || n >= count {
		return 0, 0, 0, sqlerr.New(sqlerr.ArraySubscriptError, "index %d out of valid range, 0..%d", n, count-1)
	}
	bit := n * int64(f)
	return bit / 8, bit % 8, byte(1<<f - 1), nil
}

func (f field) get(_ *functions.Call, s string, n int64) (int64, error) {
	index, shift, mask, err := f.locate(s, n)
	if err != nil {
		return 0, err
	}
	return int64(s[index] >> shift & mask), nil
}

func (f field) set(c *functions.Call) error {
	s, n, value := strs(c, 0), ints(c, 1), ints(c, 2)
	return varlen.Each(c, func(w *varlen.Writer, i int) error {
		index, shift, mask, err := f.locate(s[i], n[i])
		if err != nil {
			return err
		}
		if f == bitField && value[i]&^1 != 0 {
			return invalidParameter("new bit must be 0 or 1")
		}
		w.Add(s[i])
		w.Bytes[index] = w.Bytes[index]&^(mask<<shift) | byte(value[i])<<shift
		return nil
	})
}

func bitCount(s string) int64 {
	n := 0
	for i := range len(s) {
		n += bits.OnesCount8(s[i])
	}
	return int64(n)
}

// randomUUID makes UUIDs of version 4 (RFC 9562, section 5.4).
func randomUUID(c *functions.Call) error {
	const size = 16
	random := make([]byte, size*c.N)
	if _, err := rand.Read(random); err != nil {
		return err
	}
	out := c.Out.ResetStrings(c.N)
	for i := range out {
		id := random[size*i:][:size]
		id[6], id[8] = id[6]&0x0f|0x40, id[8]&0x3f|0x80
		out[i] = varlen.View(id)
	}
	return nil
}
