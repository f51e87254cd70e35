package otp

import (
	"context"
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"io"
	"io/fs"
	"path/filepath"

	"github.com/privamp/privamp/internal/system/memory"
	"github.com/privamp/privamp/internal/system/safefile"
)

// An input is what is left in a reader, with its size known, and able to be read more than once.
type input struct {
	size  int64
	open  func(last bool) io.Reader
	close func() error
}

// newInput reads a file in place. From any other reader it keeps up to limit bytes, and stops after
// one more. That is done before the pad is locked, since the reader may be waiting for the pad too.
func (p *Pad) newInput(ctx context.Context, r io.Reader, limit int64) (input, error) {
	if in, ok := inPlace(r); ok {
		return in, nil
	}
	r = io.LimitReader(cancellable{ctx, r}, limit+1)
	buffer := make([]byte, chunkBytes)
	defer clear(buffer)

	const inMemory = 4 << 20
	start := new(memory.Buffer)
	size, err := io.CopyBuffer(start, io.LimitReader(r, inMemory), buffer)
	if err != nil {
		start.Close()
		return input{}, err
	}
	if size < inMemory {
		return input{size, func(bool) io.Reader { return io.NewSectionReader(start, 0, size) }, start.Close}, nil
	}
	defer start.Close()
	return spill(filepath.Dir(p.path), io.MultiReader(io.NewSectionReader(start, 0, size), r), buffer)
}

func inPlace(r io.Reader) (input, bool) {
	file, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	})
	if f, isFile := r.(interface{ Stat() (fs.FileInfo, error) }); isFile {
		info, err := f.Stat()
		ok = ok && err == nil && info.Mode().IsRegular() && info.Size() > 0 // files in /proc claim to be empty
	}
	if !ok {
		return input{}, false
	}
	start, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return input{}, false
	}
	end, err := file.Seek(0, io.SeekEnd)
	size := max(0, end-start)
	open := func(bool) io.Reader {
		return io.NewSectionReader(file, start, size+1) // one byte more shows whether the file has grown
	}
	return input{size, open, func() error { return nil }}, err == nil
}

// spill copies r to a scratch file, under a key that lives only in memory, so that no plaintext is
// left in the disk's free blocks. The message itself does not depend on this cipher.
func spill(folder string, r io.Reader, buffer []byte) (input, error) {
	key := make([]byte, 32)
	defer clear(key)
	rand.Read(key)
	block, err := aes.NewCipher(key)
	if err != nil {
		return input{}, err
	}
	crypt := func(r io.Reader) io.Reader {
		return cipher.StreamReader{S: cipher.NewCTR(block, make([]byte, aes.BlockSize)), R: r}
	}
	file, err := safefile.Scratch(folder)
	if err != nil {
		return input{}, err
	}
	size, err := io.CopyBuffer(file, crypt(r), buffer)
	if err != nil {
		file.Close()
		return input{}, err
	}
	return input{size, func(last bool) io.Reader {
		if last {
			return crypt(file.Drain())
		}
		return crypt(io.NewSectionReader(file, 0, size))
	}, file.Close}, nil
}

// skip reads up to limit bytes of plaintext, and returns how many there were. [io.Discard] would leave
// them in a buffer of its own.
func skip(r io.Reader, limit int64) int64 {
	buffer := make([]byte, min(limit, chunkBytes))
	defer clear(buffer)
	onlyWrite := struct{ io.Writer }{io.Discard}
	skipped, _ := io.CopyBuffer(onlyWrite, io.LimitReader(r, limit), buffer)
	return skipped
}

type cancellable struct {
	ctx context.Context
	r   io.Reader
}

func (c cancellable) Read(b []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.r.Read(b)
}
