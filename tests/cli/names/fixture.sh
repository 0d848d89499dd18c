# The folder that each case starts in, made by the real programs.
seq 1000 >f
seq 2000 >original
echo a >tiny
: >empty
chmod 640 f
touch -d '2001-02-03 04:05:06' f original

gzip -c original >g.gz
gzip -n <original >nameless.gz
gzip -c empty >nothing.gz
cat g.gz g.gz >two.gz
compress -c original >z.Z
zip -q one.zip original
printf '\x1f\x1e\0\0\0\7\3\1\1\0erf\x62\xe4' >packed.z

{ cat g.gz; echo junk; } >junk.gz
{ cat g.gz; head -c 100 /dev/zero; } >padded.gz
{ head -c -8 g.gz; printf 12345678; } >crc.gz
head -c 100 g.gz >cut.gz
{ head -c 50 z.Z; printf '\xff\xff\xff\xff'; } >bad.Z
cp f plain.gz
cp f plain.Z
: >void.gz

mkdir -p texts/inner mixed/inner
cp f texts/a
cp f texts/inner/b
cp f mixed/a
cp g.gz mixed/inner/b.gz
cp z.Z mixed/c.Z
rm original
find . -type f ! -name f -exec touch -d '2011-12-13 14:15:16' {} +
