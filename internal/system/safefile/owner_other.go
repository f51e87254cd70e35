//go:build !unix

package safefile

// OwnLike has nothing to do where there is no root.
func (f *File) OwnLike(string) {}
