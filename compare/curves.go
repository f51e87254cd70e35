package main

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"

	"github.com/privamp/privamp/amplify"
)

// A curve is one program's rate against log2 n, as far as it can be timed in reasonable time.
type curve struct {
	name   string
	maxLog int
	side   func(job) side
	points plotter.XYs
}

// curves times every tier and every peer on one core, for m = n/2.
func curves(bitpolymul peer) {
	var all []*curve
	for _, kernel := range slices.Backward(amplify.Kernels()) {
		ours := func(j job) side {
			s, _ := j.ours(kernel, 1)
			return s
		}
		all = append(all, &curve{name: kernel, maxLog: 28, side: ours})
	}
	all = append(all,
		&curve{name: "bitpolymul2", maxLog: 28, side: func(j job) side { return j.theirs(bitpolymul) }},
		&curve{name: "FFTW", maxLog: 24, side: func(j job) side { return j.theirs(fftw) }},
		&curve{name: "gf2x", maxLog: 24, side: func(j job) side { return j.theirs(gf2x) }})

	header, rule := "\n| n |", "|---|"
	for _, c := range all {
		header += " " + c.name + " |"
		rule += "---|"
	}
	fmt.Printf("%s\n%s\n", header, rule)
	var ticks plot.ConstantTicks
	for log := 14; log <= 28; log += 2 {
		j := newJob(1<<log, 1<<log/2)
		timed := slices.DeleteFunc(slices.Clone(all), func(c *curve) bool { return log > c.maxLog })
		var sides []side
		for _, c := range timed {
			sides = append(sides, c.side(j))
		}
		fmt.Printf("| 2^%d |", log)
		for i, rate := range rates(sides...) {
			timed[i].points = append(timed[i].points, plotter.XY{X: float64(log), Y: rate})
			fmt.Printf(" %.3g |", rate)
		}
		fmt.Println()
		j.close()
		ticks = append(ticks, plot.Tick{Value: float64(log), Label: fmt.Sprint("2^", log)})
	}
	if *plotFile != "" {
		draw(all, ticks)
	}
}

func draw(curves []*curve, ticks plot.Ticker) {
	p := plot.New()
	p.Title.Text = "modified-toeplitz, m = n/2, fresh seed, one core"
	p.X.Label.Text = "key bits n"
	p.X.Tick.Marker = ticks
	p.Y.Label.Text = "Gbit/s of key"
	p.Y.Scale = plot.LogScale{}
	p.Y.Tick.Marker = plot.LogTicks{Prec: -1}
	p.Add(plotter.NewGrid())
	for i, c := range curves {
		line, marks, err := plotter.NewLinePoints(c.points)
		check(err)
		line.Color = plotutil.DarkColors[i]
		line.Width = vg.Points(1.5)
		marks.Color = line.Color
		marks.Shape = plotutil.Shape(i)
		p.Add(line, marks)
		p.Legend.Add(c.name, line, marks)
	}
	p.X.Max, p.Y.Max = 31.5, 20 // room for the legend
	p.Legend.Top = true
	p.Legend.Padding = vg.Points(4)
	check(p.Save(18*vg.Centimeter, 11*vg.Centimeter, *plotFile))
}
