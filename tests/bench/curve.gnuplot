# Usage: gnuplot -c curve.gnuplot CURVE JOINING PICTURE, with the outputs of curve and joining.
set terminal svg size 720,480 font "sans-serif,13" background "white"
set output ARG3
set datafile missing "-"
set logscale y
set xrange [-3:10]
set yrange [0.1:100]
set xtics 1
set ytics (0.1, 1, 4, 10, 100)
set grid linecolor "#d0d0d0"
set border 3
set tics nomirror
set xlabel "Eb/N0 in dB (white noise)"
set ylabel "Character errors, in %"
set key below height 1
set arrow from -3,4 to 10,4 nohead dashtype 3 linecolor "#606060"
copies(count) = sprintf("< awk '$2 == %d' '%s' | sort -g", count, ARG2)
plot ARG1 using 1:5 skip 1 with linespoints pointtype 5 pointsize 0.5 linewidth 2 \
         linecolor "#c05020" title "fldigi's decoder", \
     ARG1 using 1:2 skip 1 with linespoints pointtype 7 pointsize 0.5 linewidth 3 \
         linecolor "#1060b0" title "nvx, 1 copy", \
     copies(3) using 1:3 with linespoints pointtype 9 pointsize 0.6 linewidth 3 \
         linecolor "#108060" title "nvx, 3 copies", \
     copies(6) using 1:3 with linespoints pointtype 13 pointsize 0.6 linewidth 3 \
         linecolor "#7040a0" title "nvx, 6 copies", \
     ARG1 using 1:4 skip 1 with lines dashtype 2 linewidth 2 linecolor "#404040" title "limit for 1 copy"
