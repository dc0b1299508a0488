#!/usr/bin/env bash
# Makes the benchmark texts from Debian 12's packages, without installing any: corpus.sh FOLDER
# It adds the texts that FOLDER lacks, and overwrites none. docs/workload.md describes them.
set -eu
export LC_ALL=C
fail() { echo "error: $*" >&2; exit 1; }

[ $# = 1 ] || fail "usage: corpus.sh FOLDER"
for tool in apt-get dpkg python3 tar xz zcat; do
    command -v $tool >/dev/null || fail "$tool is missing: the texts are made from Debian's packages with it"
done
out=$(realpath -m -- "$1")
scripts=$(realpath -- "$(dirname "$0")")
doc=usr/share/doc
size=50000000

download() {
    apt-get download -qq -o APT::Sandbox::User="$(id -un)" "$@" ||
        fail "the download failed: run 'apt-get update', on Debian 12 or in a container of it"
}

unpack() {
    download "$@"
    for deb in *.deb; do dpkg -x "$deb" .; done
}

# `head` cuts its pipes short, so their status says nothing. The lengths do.
check_lengths() {
    for expected in "$@"; do
        name=${expected%:*}.txt
        length=$(wc -c <"made/$name")
        [ "$length" = "${expected#*:}" ] ||
            fail "$name has $length bytes, not ${expected#*:}: its package differs from Debian 12's"
    done
}

letters() { zcat "$@" | grep -v '^>' | tr -d '\r\n' | tr a-z A-Z; }

ordinary_texts() {
    unpack smalt-examples dict-gcide mmseqs2-examples ragout-examples sibelia-examples unicode-cldr-core \
        linux-source-6.1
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
    mkdir made/fasta
    cp $doc/ragout/examples/E.Coli/references/*.fasta.gz $doc/ragout/examples/E.Coli/mg1655_contigs.fasta.gz \
        $doc/ragout/examples/S.Aureus/references/{COL,N315}.fasta.gz \
        $doc/smalt/test/data/hs37chrXtrunc.fa.gz made/fasta/
    check_lengths dna:$size english:39952321 proteins:9075570 sources:$size sources-500m:$((size * 10)) \
        strains:31220388 xml:$size
}

simulated_genomes() {
    simulate() { python3 "$scripts/pangenome.py" "$out/dna.txt" "$@"; }
    mkdir made/large
    simulate made/genome 1 $size
    simulate made/pangenome
    grep -v '^>' made/pangenome/haplotypes.fa >made/large/pangenome.txt
    simulate - 400 500000 >400.fa
    grep -v '^>' 400.fa >made/large/pangenome-200m.txt
    head -n 100 made/large/pangenome-200m.txt >made/pangenome-50m.txt
}

# Debian adds and drops kernel versions, so this text has no fixed length.
header_versions() {
    packages=$(apt-cache search --names-only '^linux-headers-6\..*-common$' | cut -d' ' -f1 | sort -V)
    [ -n "$packages" ] || fail "apt knows no linux-headers-6.*-common: run 'apt-get update', on Debian 12"
    download $packages
    for package in $packages; do
        mkdir "$package"
        dpkg --fsys-tarfile "$package"_*.deb | tar -xC "$package" --wildcards '*/include/net/*.h'
        find "$package" -type f -print0 | sort -z | xargs -0 cat >>made/versions.txt
    done
}

ribosomal_genes() {
    unpack microbiomeutil-data
    sed 's/^>.*/>/' usr/share/microbiomeutil-data/RESOURCES/rRNA16S.gold.fasta | tr -d '\r\n' | tr 'a-z>' 'A-Z\n' |
        grep . >made/rrna-16s.txt
    check_lengths rrna-16s:7620543
}

gpt2_tokens() {
    python3 -m venv venv && venv/bin/pip install --quiet --disable-pip-version-check tokenizers ||
        fail "cannot install the Python package tokenizers: Debian needs python3-venv for that"
    { cat "$out/english.txt"; head -c 30000000 "$out/sources.txt"; } | venv/bin/python "$scripts/tokens.py" >made/tokens.u16
}

# make_missing RECIPE NAME...: the names appear in the folder only once all that the recipe makes is whole.
make_missing() {
    local recipe=$1 name present=()
    shift
    for name in "$@"; do
        [ ! -e "$out/$name" ] || present+=("$name")
    done
    [ ${#present[@]} != $# ] || return 0
    [ ${#present[@]} = 0 ] || fail "$out/${present[0]} exists, and would be overwritten: $* are made together"
    echo "making $*" >&2
    mkdir -p "$work/$recipe/made"
    cd "$work/$recipe"
    $recipe
    mv made/* "$out/"
    cd "$out"
    rm -rf "${work:?}/$recipe"
}

mkdir -p "$out"
work=$(mktemp -d "$out/.unfinished-XXXXXX")
trap 'rm -rf "$work"' EXIT
make_missing ordinary_texts {dna,english,proteins,sources,sources-500m,strains,xml}.txt fasta
make_missing simulated_genomes genome pangenome pangenome-50m.txt large
make_missing header_versions versions.txt
make_missing ribosomal_genes rrna-16s.txt
make_missing gpt2_tokens tokens.u16
wc -c "$out"/*.txt "$out"/large/*.txt
