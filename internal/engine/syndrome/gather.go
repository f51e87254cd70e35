package syndrome

import (
	"math/bits"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/engine/ldpc"
	"github.com/privamp/privamp/internal/system/work"
)

// Gathering follows [frame.bit] for all the frames of a group at once, in three steps that move whole words:
//
//  1. Read each lane from its shift on, and transpose. Each place then has a word for each bit of a cell.
//  2. Turn those words by the residues of the cells. These differ from lane to lane, so for each b, a mask
//     picks the lanes that turn by 2^b. The masks come from step 1 on bit b of the residues.
//  3. Give each frame its word, turned by the residue of the place.

// stretch is the number of words that one transposition gives, and of places in one task.
const stretch = 1024

// lanes are the strings that are read side by side.
type lanes [ldpc.Lanes]bitstring.Source

// gather takes the columns of each frame in turn from the bytes of their group.
func (d *deal) gather(job *work.Job, tier kernel.Tier, columns []uint32, group []byte) {
	key := &bitstring.Packed{Tier: tier, Len: 8 * len(group), Data: group}
	cells := d.shifted(d.frames, func(lane int) bitstring.Source {
		return &bitstring.Window{Of: key, Start: lane * d.laneBits, Len: d.laneBits}
	})
	residues := make([]*lanes, bits.Len(uint(d.frames-1)))
	for b := range residues {
		plane := d.residueBits(tier, b)
		residues[b] = d.shifted(1, func(int) bitstring.Source { return plane })
	}

	places := len(d.columns)
	job.Each((places+stretch-1)/stretch, 0, func(_, task int) error {
		var (
			words [groupFrames * stretch]uint32
			masks [stretch]uint32
		)
		first := task * stretch
		count := min(stretch, places-first)
		own := words[:count*d.frames]
		defer clear(own)
		cells.transpose(tier, own, first*d.frames)
		for b, plane := range residues {
			plane.transpose(tier, masks[:count], first)
			d.turn(own, masks[:count], 1<<b)
		}
		d.give(columns, own, first)
		return nil
	})
}

// shifted returns the lanes, each from its own shift on, where a cell has so many bits.
func (d *deal) shifted(cellBits int, lane func(int) bitstring.Source) *lanes {
	var l lanes
	for i, shift := range d.shifts {
		l[i] = &bitstring.Cycle{Of: lane(i), Start: shift * cellBits, Period: len(d.columns) * cellBits}
	}
	return &l
}

// residueBits returns the string of bit b of each residue.
func (d *deal) residueBits(tier kernel.Tier, b int) bitstring.Source {
	plane := make([]byte, bitstring.Bytes(len(d.residues)))
	for i, residue := range d.residues {
		plane[i/8] |= residue >> b & 1 << (^i & 7)
	}
	return &bitstring.Packed{Tier: tier, Len: len(d.residues), Data: plane}
}

// transpose sets bit i of words[j] to bit offset + j of lane i.
func (l *lanes) transpose(tier kernel.Tier, words []uint32, offset int) {
	const half = stretch / 2 // a row of the squares has so many bits, and each lane has two rows
	squares, row := new([512]uint64), make([]uint64, stretch/64)
	defer clear(squares[:])
	defer clear(row)
	for at := 0; at < len(words); at += stretch {
		own := words[at:min(len(words), at+stretch)]
		for i, lane := range l {
			lane.Read(row[:bitstring.Words(len(own))], offset+at) // from memory, which cannot fail
			copy(squares[8*i:], row[:8])
			copy(squares[8*(ldpc.Lanes+i):], row[8:])
		}
		tier.TransposeLanes(squares)
		for j := range uint(len(own)) {
			own[j] = uint32(squares[8*(j%64)+j%half/64] >> (j / half * 32 % 64))
		}
	}
}

// turn rotates the words of each place by a step, in the lanes that its mask has.
func (d *deal) turn(words, masks []uint32, step int) {
	var before [groupFrames]uint32
	defer clear(before[:])
	for place, mask := range masks {
		own := words[place*d.frames:][:d.frames]
		copy(before[:], own)
		for k, word := range own {
			own[k] = word ^ (word^before[wrap(k+step, len(own))%groupFrames])&mask
		}
	}
}

// give puts the words of the places from first on in their frames' columns.
func (d *deal) give(columns, words []uint32, first int) {
	for place := first; len(words) > 0; place, words = place+1, words[d.frames:] {
		column, residue, rotation := int(d.columns[place]), int(d.residues[place]), d.rotation(place)
		for f := range d.frames {
			columns[f*len(d.columns)+column] = bits.RotateLeft32(words[wrap(f+residue, d.frames)], rotation)
		}
	}
}
