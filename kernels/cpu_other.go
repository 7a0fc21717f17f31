//go:build !amd64

package kernels

// Best returns the highest tier that this CPU and its operating system can run.
func Best() Tier { return Portable }

// accelerate has no assembly to install on this architecture.
func (s *Set) accelerate() {}
