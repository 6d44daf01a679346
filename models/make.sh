#!/usr/bin/env bash
# Trains the bundled models. The one argument is the folder that holds the corpora.
set -euo pipefail
corpora=${1:?usage: models/make.sh CORPORA}
models=$(dirname "$0")
read -ra program <<< "${TREEBENCH:-cargo run --release --quiet --}"
treebench() { "${program[@]}" "$@" --original; }
# The models are built into the program, so cargo would rebuild it after each one that was put in place.
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

# Lines of markup or formulae, citations, speech that nobody could make out, and trees that have a tag
# where a label belongs or a label where a tag does.
beyond_mending='\((CODE|SU|REF|EQUA|CIT|EDITED|XXX?|GW|BES|HVS|PRO\$)[ =-]'
beyond_mending+='|\((CC|CD|IN|JJ|LS|NFP|NNS?|RB|SYM|UH|VB[A-Z]?|WP|POS|IP)([-=][^ ]*)? \('
beyond_mending+="|\(([A-Z]+[-=][^ ]*|ADJP|ADVP|NP|FRAG|INTJ|NML|PRT|QP|SBAR|WHPP|D|') [^() ]+\)"
mended() { treebench rewrite --script "$models/conventions.tsurgeon" "$1"; }
for corpus in masc/train masc2/train gum-silver craft/train; do
    mended "$corpora/$corpus" | grep -vE "$beyond_mending" > "$work/${corpus%/*}.mrg"
done
real=("$work"/{masc,masc2,gum-silver,craft}.mrg)

# The adviser of english-large. Its vectors take 1.6 GB.
treebench train "${real[@]}" --encoder FacebookAI/roberta-base --adviser-only \
    --output "$work/english-large.model"

# With quick trees it is the teacher, and parses the web text of EWT and every nth paragraph of others.
treebench train "$work"/{masc,masc2}.mrg --quick --output "$work/quick"
treebench model "$work/quick" --adviser "$work/english-large.model" --output "$work/teacher" > /dev/null
sed -n 's/^# text = //p' "$corpora/ewt/train.conllu" > "$work/ewt.txt"
paragraphs() {
    for sample in "$@"; do
        awk -v nth="${sample#*:}" 'BEGIN { RS = ""; ORS = "\n\n" } NR % nth == 0' "$corpora/text/${sample%:*}.txt"
    done
}
taught() { treebench parse --model "$work/teacher" --bare --input "$1"; }
{
    paragraphs fiction:10 onestop-news:3 wikinews:2 tatoeba:9 stories:10 recipes:2 common-voice:30 | taught paragraphs
    taught text < "$work/ewt.txt"
    paragraphs wikipedia-tokens:7 | taught paragraphs
} > "$work/parsed.mrg"
mended "$work/parsed.mrg" > "$work/taught.mrg"

treebench clusters "${real[@]}" "$corpora/text" "$work/ewt.txt" | awk '$3 >= 3' > "$work/clusters"
treebench train "${real[@]}" "$work/taught.mrg" --clusters "$work/clusters" --max-counts 130000 \
    --sample-factor 5 --output "$work/too-sure"
# These trees are left in their own convention, as those of a user will be.
treebench model "$work/too-sure" --calibrate "$corpora/masc2/dev" --output "$work/english.model" > /dev/null

# A single tree keeps its pruned branches, so there is room for only a sample of the same trees.
awk 'NR % 9 == 1' "${real[@]}" > "$work/sample.mrg"
treebench train "$work/sample.mrg" --recipe spatter --prune significance --level 0.999 \
    --output "$work/english-tree.model"
treebench train "$corpora/ewt/train.conllu" "$corpora/ud/english-gum/train.conllu" --quick \
    --output "$work/english-ud.model"
treebench train "$corpora/wac/train.knp" --output "$work/japanese.model"
mv "$work"/*.model "$models"
