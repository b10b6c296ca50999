# Mean time and memory against each parameter of exp3-synthetic.csv.
set terminal svg size 1100,520 font "sans-serif,13" noenhanced background "white"
set datafile separator comma
set datafile missing NaN
set multiplot layout 2,4
set border 3
set tics nomirror
set grid ytics linecolor "#dddddd" linetype 1
set yrange [0:*]
set offsets 0, 0, graph 0.1, 0
unset key

array parameter[4] = ["tasks", "aperiodic", "range-factor", "horizon"]
array caption[4] = ["tasks", "share of aperiodic tasks", "range factor", "horizon (s)"]
array unit[4] = [1, 1, 1, 1000]
array step[4] = [10, 0.1, 2, 2]
do for [measure in "mean_seconds mean_peak_mb"] {
    set ylabel (measure eq "mean_seconds" ? "time of a run (s)" : "peak memory (MiB)")
    do for [i = 1:4] {
        set xlabel caption[i]
        set xtics step[i]
        plot "exp3-synthetic.csv" \
            using (strcol("parameter") eq parameter[i] ? column("value") / unit[i] : NaN):measure \
            with linespoints pointtype 7 pointsize 0.6 linecolor "#0072b2"
    }
}
unset multiplot
