//go:build cgo

package main

// #include "exports.h"
import "C"

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"unsafe"

	"github.com/privamp/privamp/internal/armor"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/system/safefile"
	"github.com/privamp/privamp/otp"
)

// messageRoom is more than the header, the tag and the lines of armor take.
const messageRoom = 256

//export amplify_encrypt
func amplify_encrypt(
	handle C.amplify_job, padPath *C.const_char, message *C.uint8_t, messageBytes *C.size_t,
	plaintext *C.const_byte, plaintextBytes C.size_t,
) C.int {
	var a arguments
	in := a.bytes("plaintext", unsafe.Pointer(plaintext), plaintextBytes)
	out := a.output("message", unsafe.Pointer(message), messageBytes, in)
	return out.finish(a.withPad(handle, padPath, func(j *job, pad *otp.Pad) error {
		room := len(in) + messageRoom
		if j.Armor {
			room += len(in)
		}
		if err := out.need(room); err != nil {
			return err
		}
		message := safefile.Finishing{Writer: out, Finish: func() error { return nil }}
		return j.keepOutput(j.encrypt(pad, message, bytes.NewReader(in)))
	}))
}

//export amplify_decrypt
func amplify_decrypt(
	handle C.amplify_job, padPath *C.const_char, plaintext *C.uint8_t, plaintextBytes *C.size_t,
	message *C.const_byte, messageBytes C.size_t,
) C.int {
	var a arguments
	in := a.bytes("message", unsafe.Pointer(message), messageBytes)
	out := a.output("plaintext", unsafe.Pointer(plaintext), plaintextBytes, in)
	return out.finish(a.withPad(handle, padPath, func(j *job, pad *otp.Pad) error {
		_, err := pad.Decrypt(j.ctx, out, bytes.NewReader(in))
		return j.keepOutput(err)
	}))
}

//export amplify_encrypt_file
func amplify_encrypt_file(handle C.amplify_job, padPath, outPath, inPath *C.const_char) C.int {
	var a arguments
	to, from := a.text("out_path", outPath), a.text("in_path", inPath)
	return a.withPad(handle, padPath, func(j *job, pad *otp.Pad) error {
		return j.betweenFiles(to, safefile.Public, from, func(out safefile.Finishing, in *os.File) error {
			return j.encrypt(pad, out, in)
		})
	})
}

//export amplify_decrypt_file
func amplify_decrypt_file(handle C.amplify_job, padPath, outPath, inPath *C.const_char) C.int {
	var a arguments
	to, from := a.text("out_path", outPath), a.text("in_path", inPath)
	return a.withPad(handle, padPath, func(j *job, pad *otp.Pad) error {
		return j.betweenFiles(to, safefile.Secret, from, func(out safefile.Finishing, in *os.File) error {
			_, err := pad.Decrypt(j.ctx, out, in)
			return err
		})
	})
}

//export amplify_tag
func amplify_tag(
	handle C.amplify_job, padPath *C.const_char, tag *C.uint8_t, tagBytes *C.size_t,
	data *C.const_byte, dataBytes C.size_t,
) C.int {
	var a arguments
	in := a.bytes("data", unsafe.Pointer(data), dataBytes)
	out := a.output("tag", unsafe.Pointer(tag), tagBytes, in)
	return out.finish(a.withPad(handle, padPath, func(j *job, pad *otp.Pad) error {
		if err := out.need(messageRoom); err != nil {
			return err
		}
		made, err := pad.Tag(j.ctx, bytes.NewReader(in))
		if err == nil {
			_, err = out.Write(made)
		}
		return err
	}))
}

//export amplify_verify
func amplify_verify(
	handle C.amplify_job, padPath *C.const_char, tag *C.const_byte, tagBytes C.size_t,
	data *C.const_byte, dataBytes C.size_t,
) C.int {
	var a arguments
	given := a.bytes("tag", unsafe.Pointer(tag), tagBytes)
	in := a.bytes("data", unsafe.Pointer(data), dataBytes)
	return a.withPad(handle, padPath, func(j *job, pad *otp.Pad) error {
		return pad.Verify(j.ctx, bytes.NewReader(in), given, nil)
	})
}

// keepOutput makes a warning of a failure that came after the output was complete, since a call that fails has none.
func (j *job) keepOutput(err error) error {
	if errors.Is(err, diag.ErrPadBehind) {
		j.results.warn(diag.WarnOf(diag.Unzeroed, err))
		return nil
	}
	return err
}

func (j *job) encrypt(pad *otp.Pad, out safefile.Finishing, plaintext io.Reader) error {
	if j.Armor {
		out = out.Through(armor.NewWriter(out.Writer, armor.Message))
	}
	_, err := pad.Encrypt(j.ctx, out, plaintext)
	return err
}

// betweenFiles calls convert with an input, and a new output that appears when it is synced.
func (j *job) betweenFiles(to string, mode fs.FileMode, from string, convert converter) error {
	in, err := j.open(from)
	if err != nil {
		return err
	}
	out, err := safefile.Create(to, mode)
	if err != nil {
		return err
	}
	defer out.Close()
	return convert(out.PublishOnSync(), in)
}

type converter func(out safefile.Finishing, in *os.File) error
