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
for corpus in masc/train masc2/train gum-silver craft/train; do
    treebench rewrite --script "$models/conventions.tsurgeon" "$corpora/$corpus" > "$work/mended.mrg"
    if [ "$corpus" = craft/train ]; then
        awk 'NR % 6 == 0' "$work/mended.mrg" | grep -v '(CIT' > "$work/some-craft.mrg"
    fi
    grep -vE "$beyond_mending" "$work/mended.mrg" > "$work/${corpus%/*}.mrg"
done

# The adviser of english-large.
awk 'NR % 2 == 0' "$work/masc2.mrg" |
    cat "$work/masc.mrg" - "$work/gum-silver.mrg" "$work/some-craft.mrg" > "$work/advised.mrg"
treebench train "$work/advised.mrg" --encoder FacebookAI/roberta-base --adviser-only \
    --output "$work/english-large.model"

# With quick trees it is the teacher, and parses every nth paragraph of some texts.
treebench train "$work/advised.mrg" --quick --output "$work/quick"
treebench model "$work/quick" --adviser "$work/english-large.model" --output "$work/teacher" > /dev/null
for sample in tatoeba:7 common-voice:30 stories:10 recipes:2 wikinews:2 onestop-news:5 fiction:28; do
    awk -v nth="${sample#*:}" 'BEGIN { RS = ""; ORS = "\n\n" } NR % nth == 0' "$corpora/text/${sample%:*}.txt"
done | treebench parse --model "$work/teacher" --input paragraphs --bare > "$work/taught.mrg"

real=("$work"/{masc,masc2,gum-silver,craft}.mrg)
treebench clusters "${real[@]}" "$corpora/text" | awk '$3 >= 3' > "$work/clusters"
treebench train "${real[@]}" "$work/taught.mrg" --clusters "$work/clusters" --max-counts 140000 \
    --output "$work/english.model"

# A single tree keeps its pruned branches, so there is room for only a sample of the same trees.
awk 'NR % 9 == 0' "${real[@]}" > "$work/sample.mrg"
treebench train "$work/sample.mrg" --recipe spatter --prune significance --level 0.999 \
    --output "$work/english-tree.model"
treebench train "$corpora/ewt/train.conllu" "$corpora/ud/english-gum/train.conllu" --quick \
    --output "$work/english-ud.model"
treebench train "$corpora/wac/train.knp" --output "$work/japanese.model"
mv "$work"/*.model "$models"
