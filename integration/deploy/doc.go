// Package deploy tests what the folder deploy and the Dockerfile hold, with the real programs that use them.
// The tests that make images and packages need the build tag release.
package deploy
