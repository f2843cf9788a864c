(* Writes extracted.ml. Only booleans, lists, pairs and options become OCaml's own types:
   numbers stay as Coq defines them, so none can overflow. *)
From Coq Require Import Extraction ExtrOcamlBasic.
From Homcert Require Import Checker ImageChecker BarcodeChecker MarkerChecker.

Extraction "extracted.ml" check check_image check_barcode check_synapses check_marker_barcode.
