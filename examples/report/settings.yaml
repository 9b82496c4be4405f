# Settings of the search report. The flags --docs and --query win over this file.
title: Search report
docs: ../../docs # relative to this file
query: tests, benchmarks and a signed report
language: en # of the documents and the query
hits: 8
pageSize: A4 # or Letter
fallbackEncoding: windows-1252 # for files that are not Unicode
# keystore: signer.p12 # relative to this file; its passphrase goes in PLINTH_PASSPHRASE
