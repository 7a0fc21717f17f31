package catalog

import (
	"cmp"
	"iter"
	"math/rand/v2"
)

// tree is a persistent ordered map: a treap whose changes copy one path. The nil tree is empty.
type tree[K cmp.Ordered, V any] struct {
	key         K
	value       V
	priority    uint32
	left, right *tree[K, V]
}

// get returns the zero value for a key that is absent.
func (t *tree[K, V]) get(key K) (value V) {
	for t != nil {
		switch order := cmp.Compare(key, t.key); {
		case order < 0:
			t = t.left
		case order > 0:
			t = t.right
		default:
			return t.value
		}
	}
	return value
}

// with always returns a fresh root, which its caller may therefore rotate in place.
func (t *tree[K, V]) with(key K, value V) *tree[K, V] {
	if t == nil {
		return &tree[K, V]{key: key, value: value, priority: rand.Uint32()}
	}
	root := *t
	switch order := cmp.Compare(key, t.key); {
	case order < 0:
		root.left = t.left.with(key, value)
		if child := root.left; child.priority > root.priority {
			root.left, child.right = child.right, &root
			return child
		}
	case order > 0:
		root.right = t.right.with(key, value)
		if child := root.right; child.priority > root.priority {
			root.right, child.left = child.left, &root
			return child
		}
	default:
		root.value = value
	}
	return &root
}

func (t *tree[K, V]) without(key K) *tree[K, V] {
	if t == nil {
		return nil
	}
	root := *t
	switch order := cmp.Compare(key, t.key); {
	case order < 0:
		root.left = t.left.without(key)
	case order > 0:
		root.right = t.right.without(key)
	default:
		return t.left.join(t.right)
	}
	return &root
}

// join concatenates t and a tree whose keys are all greater.
func (t *tree[K, V]) join(greater *tree[K, V]) *tree[K, V] {
	switch {
	case t == nil:
		return greater
	case greater == nil:
		return t
	case t.priority > greater.priority:
		root := *t
		root.right = t.right.join(greater)
		return &root
	default:
		root := *greater
		root.left = t.join(greater.left)
		return &root
	}
}

// values yields the values in the order of their keys.
func (t *tree[K, V]) values() iter.Seq[V] {
	return func(yield func(V) bool) { t.walk(yield) }
}

func (t *tree[K, V]) walk(yield func(V) bool) bool {
	return t == nil || t.left.walk(yield) && yield(t.value) && t.right.walk(yield)
}

// split returns the entries below a key, its value, and the entries above it. It copies only nodes that change.
func (t *tree[K, V]) split(key K) (less *tree[K, V], value V, greater *tree[K, V]) {
	switch {
	case t == nil:
		return nil, value, nil
	case key < t.key:
		less, value, greater = t.left.split(key)
		return less, value, t.withChildren(greater, t.right)
	case key > t.key:
		less, value, greater = t.right.split(key)
		return t.withChildren(t.left, less), value, greater
	default:
		return t.left, t.value, t.right
	}
}

func (t *tree[K, V]) withChildren(left, right *tree[K, V]) *tree[K, V] {
	if left == t.left && right == t.right {
		return t
	}
	root := *t
	root.left, root.right = left, right
	return &root
}

// differences yields the two values of each key in which two trees differ. It skips the subtrees that they share.
func differences[K cmp.Ordered, V any](a, b *tree[K, *V]) iter.Seq2[*V, *V] {
	return func(yield func(*V, *V) bool) { walkDifferences(a, b, yield) }
}

func walkDifferences[K cmp.Ordered, V any](a, b *tree[K, *V], yield func(*V, *V) bool) bool {
	if a == b {
		return true
	}
	root := a
	if a == nil || b != nil && b.priority > a.priority {
		root = b
	}
	aLess, aValue, aGreater := a.split(root.key)
	bLess, bValue, bGreater := b.split(root.key)
	return walkDifferences(aLess, bLess, yield) && (aValue == bValue || yield(aValue, bValue)) &&
		walkDifferences(aGreater, bGreater, yield)
}
