#!/usr/bin/env bash
# Makes the benchmark texts from Debian 12's packages, without installing any: corpus.sh FOLDER
# FOLDER/*.txt are plain texts without zero bytes; FOLDER/fasta/ holds genomes as their publishers saved them.
set -eu
export LC_ALL=C
fail() { echo "error: $*" >&2; exit 1; }

[ $# = 1 ] || fail "usage: corpus.sh FOLDER"
for tool in apt-get dpkg tar xz zcat; do
    command -v $tool >/dev/null || fail "$tool is missing: the texts come from Debian's packages"
done
out=$(realpath -m -- "$1")
if [ -e "$out/.complete" ]; then
    echo "$out is complete already" >&2
    exit 0
fi
for name in {dna,english,proteins,sources,sources-500m,strains,xml}.txt fasta; do
    [ ! -e "$out/$name" ] || fail "$out/$name exists, and would be overwritten"
done

# The texts get their names only once all are whole.
mkdir -p "$out"
work=$(mktemp -d "$out/.unfinished-XXXXXX")
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir -p made/fasta

echo "downloading the packages" >&2
apt-get download -qq -o APT::Sandbox::User="$(id -un)" smalt-examples dict-gcide mmseqs2-examples ragout-examples \
    sibelia-examples unicode-cldr-core linux-source-6.1 ||
    fail "the download failed: run 'apt-get update', on Debian 12 or in a container of it"
for deb in *.deb; do dpkg -x "$deb" .; done

echo "making the texts" >&2
doc=usr/share/doc
size=50000000
letters() { zcat "$@" | grep -v '^>' | tr -d '\r\n' | tr a-z A-Z; }
letters $doc/smalt/test/data/hs37chrXtrunc.fa.gz | tr -cd ACGT | head -c $size >made/dna.txt
zcat usr/share/dictd/gcide.dict.dz | tr -d '\0' >made/english.txt
zcat $doc/mmseqs2/example-data/DB.fasta.gz | sed 's/^>.*//' | tr -s '\n' >made/proteins.txt
tar -xOf usr/src/linux-source-6.1.tar.xz --wildcards '*.c' 2>/dev/null | tr -d '\0' |
    head -c $((size * 10)) >made/sources-500m.txt
head -c $size made/sources-500m.txt >made/sources.txt
find usr/share/unicode/cldr/common/main -name '*.xml' | sort | xargs cat 2>/dev/null | head -c $size >made/xml.txt
letters $doc/ragout/examples/S.Aureus/references/*.fasta.gz \
    $doc/sibelia/examples/Sibelia/Staphylococcus_aureus/Staphylococcus.fasta.gz \
    $doc/sibelia/examples/C-Sibelia/Staphylococcus_aureus/*.fasta.gz | tr -cd ACGT >made/strains.txt
cp $doc/ragout/examples/E.Coli/references/*.fasta.gz $doc/ragout/examples/E.Coli/mg1655_contigs.fasta.gz \
    $doc/ragout/examples/S.Aureus/references/{COL,N315}.fasta.gz $doc/smalt/test/data/hs37chrXtrunc.fa.gz made/fasta/

# `head` cuts its pipes short, so their status says nothing. The lengths do.
for expected in dna:$size english:39952321 proteins:9075570 sources:$size sources-500m:$((size * 10)) \
    strains:31220388 xml:$size; do
    name=${expected%:*}.txt
    length=$(wc -c <"made/$name")
    [ "$length" = "${expected#*:}" ] ||
        fail "$name has $length bytes, not ${expected#*:}: its package differs from Debian 12's"
done
mv made/* "$out/"
touch "$out/.complete"
wc -c "$out"/*.txt
