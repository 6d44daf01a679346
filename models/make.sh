#!/usr/bin/env bash
# Trains the bundled models. The one argument is the folder that holds the corpora.
set -euo pipefail
corpora=${1:?usage: models/make.sh CORPORA}
models=$(dirname "$0")
read -ra treebench <<< "${TREEBENCH:-cargo run --release --quiet --}"
everyday=("$corpora/masc/train" "$corpora/gum-silver")
# The models are built into the program, so cargo would rebuild it after each one that was put in place.
made=$(mktemp -d)
trap 'rm -r "$made"' EXIT

"${treebench[@]}" train --original "${everyday[@]}" "$corpora/craft/train" --output "$made/english.model"
"${treebench[@]}" train --original "${everyday[@]}" --recipe spatter --prune significance --level 0.999 \
    --output "$made/english-tree.model"
"${treebench[@]}" train --original "$corpora/wac/train.knp" --output "$made/japanese.model"
mv "$made"/*.model "$models"
