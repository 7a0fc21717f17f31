package group

import (
	"slices"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators/keys"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// hashedIndex finds a group by its hash's tag, and then verifies the keys a column at a time.
type hashedIndex struct {
	buckets keys.Buckets
	// hashes has the hash of each group, or of none.
	hashes    []uint64
	hasher    *keys.Hasher
	comparers []*keys.Comparer
	verified  vector.Bitmap
}

func (x *index) hash(b *vector.Batch) []uint64 {
	if x.hasher == nil {
		columns := make([]int, len(x.types))
		for i, t := range x.types {
			columns[i] = i
			x.comparers = append(x.comparers, keys.NewComparer(x.run.Kernels, t))
		}
		x.hasher = keys.NewHasher(x.run, x.types, columns)
	}
	return x.hasher.Hash(b)
}

// storedHashes returns the hash of each group.
func (x *index) storedHashes() []uint64 {
	if len(x.hashes) < x.Keys.N {
		x.hashes = vector.Grow(x.run.Memory, x.hashes, x.Keys.N)
		x.eachStored(func(b *vector.Batch, first int) { copy(x.hashes[first:], x.hash(b)) })
	}
	return x.hashes
}

// growHashed makes room for at least n groups.
func (x *index) growHashed(n int) {
	hashes := x.storedHashes()
	vector.Free(x.run.Memory, x.buckets)
	x.buckets = nil
	x.buckets = keys.NewBuckets(x.run.Memory, n+n/2)
	group := uint32(0)
	for chunk := range slices.Chunk(hashes, vector.BatchRows) {
		x.run.Kernels.PrefetchBuckets(x.buckets, chunk)
		for _, hash := range chunk {
			x.buckets.Add(hash, group)
			group++
		}
	}
}

func (x *index) dropHashed() {
	vector.Free(x.run.Memory, x.buckets)
	vector.Free(x.run.Memory, x.hashes)
	x.buckets, x.hashes = nil, nil
}

func (x *index) mapHashed(b *vector.Batch) {
	hashes, groups := x.hash(b), x.groups
	x.run.Kernels.ProbeBuckets(groups, x.buckets, hashes)
	for i, group := range groups {
		if group != kernels.Miss {
			continue
		}
		slot := x.buckets.Claim(hashes[i])
		if *slot == kernels.Miss {
			*slot = uint32(x.Keys.N + len(x.fresh))
			x.fresh = append(x.fresh, uint32(i))
		}
		groups[i] = *slot
	}
	x.storeHashed(b, x.fresh, hashes)
	if len(x.fresh) < b.N {
		x.verify(b, hashes)
	}
}

func (x *index) storeHashed(b *vector.Batch, rows []uint32, hashes []uint64) {
	had := x.Keys.N
	x.store(b, rows)
	x.hashes = vector.Grow(x.run.Memory, x.hashes, x.Keys.N)
	for i, row := range rows {
		x.hashes[had+i] = hashes[row]
	}
}

// verify compares each row's keys with its group's, and finds the right group for the few that only share a tag.
func (x *index) verify(b *vector.Batch, hashes []uint64) {
	x.verified = vector.Ones(x.verified, b.N)
	x.list.SetList(x.groups)
	for i, column := range x.Keys.Columns {
		column.Read(&x.piece, x.list)
		x.comparers[i].Same(x.verified, b.Col(i), &x.piece)
	}
	if x.run.Kernels.Count(x.verified) == b.N {
		return
	}
	for row := range b.N {
		if !x.verified.Has(row) {
			x.groups[row] = x.resolve(b, row, hashes)
		}
	}
}

// resolve walks a row's path through the table, comparing whole keys.
func (x *index) resolve(b *vector.Batch, row int, hashes []uint64) uint32 {
	hash := hashes[row]
	for c := x.buckets.Start(hash); ; c++ {
		tag, group := x.buckets.At(c)
		if *tag == 0 {
			*tag, *group = kernels.Tag(hash), uint32(x.Keys.N)
			x.fresh = append(x.fresh, uint32(row))
			x.storeHashed(b, x.fresh[len(x.fresh)-1:], hashes)
			return *group
		}
		if *tag == kernels.Tag(hash) && x.isKeyOf(b, row, int(*group)) {
			return *group
		}
	}
}

func (x *index) isKeyOf(b *vector.Batch, row, group int) bool {
	for i, t := range x.types {
		mine, theirs := b.Col(i).Value(t, row), x.Keys.Columns[i].Value(t, group)
		if mine.Null != theirs.Null || !mine.Null && types.Compare(t, mine, theirs) != 0 {
			return false
		}
	}
	return true
}
