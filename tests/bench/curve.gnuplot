# Usage: gnuplot -c curve.gnuplot TABLE PICTURE, where TABLE is the output of curve.
set terminal svg size 720,420 font "sans-serif,13" background "white"
set output ARG2
set datafile missing "-"
set logscale y
set xrange [0:10]
set yrange [0.1:100]
set xtics 1
set ytics (0.1, 1, 4, 10, 100)
set grid linecolor "#d0d0d0"
set border 3
set tics nomirror
set xlabel "Eb/N0 in dB (white noise)"
set ylabel "Characters wrong, marked or missing, in %"
set key top right
set arrow from 0,4 to 10,4 nohead dashtype 3 linecolor "#606060"
plot ARG1 using 1:5 skip 1 with linespoints pointtype 5 pointsize 0.5 linewidth 2 \
         linecolor "#c05020" title "fldigi's decoder", \
     ARG1 using 1:2 skip 1 with linespoints pointtype 7 pointsize 0.5 linewidth 3 \
         linecolor "#1060b0" title "nvx", \
     ARG1 using 1:4 skip 1 with lines dashtype 2 linewidth 2 linecolor "#404040" title "the limit"
