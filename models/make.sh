#!/usr/bin/env bash
# Trains the bundled models. The one argument is the folder that holds the corpora.
set -euo pipefail
corpora=${1:?usage: models/make.sh CORPORA}
models=$(dirname "$0")
read -ra treebench <<< "${TREEBENCH:-cargo run --release --quiet --}"
everyday=("$corpora/masc/train" "$corpora/gum-silver")

"${treebench[@]}" train --original "${everyday[@]}" "$corpora/craft/train" --output "$models/english.model"
"${treebench[@]}" train --original "${everyday[@]}" --recipe spatter --prune significance --level 0.999 \
    --output "$models/english-tree.model"
"${treebench[@]}" train --original "$corpora/wac/train.knp" --output "$models/japanese.model"
