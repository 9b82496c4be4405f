"""Times fit_transform on a JSON file of texts, leaving out start-up, imports and reading."""
import json
import sys
import time

import sklearn
from sklearn.feature_extraction.text import TfidfVectorizer

with open(sys.argv[1], encoding="utf-8") as file:
    texts = json.load(file)
longest = int(sys.argv[2])
TfidfVectorizer().fit_transform(texts[:1400])
start = time.perf_counter()
matrix = TfidfVectorizer(ngram_range=(1, longest)).fit_transform(texts)
ms = (time.perf_counter() - start) * 1000
summary = {"columns": matrix.shape[1], "entries": matrix.nnz, "sum": matrix.sum()}
print(json.dumps({"ms": ms, "version": sklearn.__version__, **summary}))
