package bytecode

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
)

// The frame of a file is the same in every version: magic, version, the length
// of the body, the body, and a checksum of all before it. docs/bytecode.md has
// the layout.
const (
	signature     = "\x89BLVC"
	magic         = signature + "\r\n\x1a" // a transfer that rewrites line ends breaks it
	formatVersion = 2
	versionAt     = len(magic)
	lengthAt      = versionAt + 4
	bodyAt        = lengthAt + 8
	checksumBytes = 4
)

// Section tags. A reader skips an even tag that it does not know, and refuses an odd one.
const (
	sectionStrings     = 1
	sectionPolynomials = 3
	sectionModel       = 5
	sectionArticle     = 7
	sectionPart        = 9
	sectionSource      = 24
	// Odd tags from here on need format version 2.
	sectionMarks      = 13
	sectionFollowers  = 15
	sectionForAll     = 17
	sectionConditions = 19
)

const newerAdvice = "install a newer blv, or compile the model again with this one"

// IsCompiled reports whether data begins as a compiled program does, damaged or not.
func IsCompiled(data []byte) bool {
	n := min(len(data), len(signature))
	return n > 0 && string(data[:n]) == signature[:n]
}

// Encode returns p as a file, if it passes Verify. Equal programs give equal bytes.
func Encode(p *Program) ([]byte, error) {
	if err := p.Verify(); err != nil {
		return nil, err
	}
	return frame(encodeBody(p)), nil
}

// Decode reads a file that Encode wrote, and verifies the program in it.
func Decode(data []byte) (*Program, error) {
	body, err := unframe(data)
	if err != nil {
		return nil, err
	}
	p, err := decodeBody(body)
	if err != nil {
		return nil, err
	}
	if err := p.Verify(); err != nil {
		return nil, err
	}
	return p, nil
}

func frame(body []byte, version uint32) []byte {
	data := binary.LittleEndian.AppendUint32([]byte(magic), version)
	data = binary.LittleEndian.AppendUint64(data, uint64(len(body)))
	data = append(data, body...)
	return binary.LittleEndian.AppendUint32(data, crc32.ChecksumIEEE(data))
}

func unframe(data []byte) (body []byte, err error) {
	switch {
	case len(data) == 0:
		return nil, errors.New("not a compiled blv program: the file is empty")
	case !IsCompiled(data):
		return nil, errors.New("not a compiled blv program: the magic number is wrong (blv compile makes one from a model)")
	case len(data) < bodyAt+checksumBytes:
		return nil, errors.New("the compiled program is truncated: it ends inside its header")
	case !bytes.HasPrefix(data, []byte(magic)):
		return nil, damaged("its header was altered, perhaps by a transfer in text mode")
	}
	end := len(data) - checksumBytes
	have, want := uint64(end-bodyAt), binary.LittleEndian.Uint64(data[lengthAt:])
	switch version := binary.LittleEndian.Uint32(data[versionAt:]); {
	case version > formatVersion:
		return nil, fmt.Errorf("the program has format version %d, newer than the version %d that this blv reads: %s",
			version, formatVersion, newerAdvice)
	case have < want:
		return nil, fmt.Errorf("the compiled program is truncated: %d bytes are missing", want-have)
	case have > want:
		return nil, damaged(fmt.Sprintf("%d bytes follow its end", have-want))
	case crc32.ChecksumIEEE(data[:end]) != binary.LittleEndian.Uint32(data[end:]):
		return nil, damaged("its checksum does not match")
	case version == 0:
		return nil, damaged("there is no format version 0")
	}
	return data[bodyAt:end], nil
}

func damaged(cause string) error {
	return fmt.Errorf("the compiled program is damaged: %s", cause)
}
