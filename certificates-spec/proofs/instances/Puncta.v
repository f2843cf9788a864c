(* Instances of the theorems on markers. Of the red puncta only the ring is kept: one other touches the
   edge, and one is too small. Its hole is filled, and it then meets the green in two pixels.

      red               green             stain
      . . . . . . 9     . . . . . . 7     . . . . . . .
      . 9 9 9 . . 9     . . . . . . 7     . . . . . . .
      . 9 . 9 . . .     . . 7 . . . .     . . 1 . . . .
      . 9 9 9 . 9 .     . . 7 . . 7 .     . . . . . . .
      . . . . . . .     . . . . . . .     . . . . . . .                                      *)
From Coq Require Import ZArith.
From mathcomp Require Import all_ssreflect.
From Homcert Require Import Checker Pixels ImageChecker BarcodeChecker Synapses MarkerLevels MarkerChecker.
From Homcert Require Import MarkerSoundness Circle Square Masks Crater.

Definition plane rows : point -> Z := Z.of_nat \o in_rows rows.

Definition red := Marker (plane [:: [:: 0; 0; 0; 0; 0; 0; 9]; [:: 0; 9; 9; 9; 0; 0; 9];
                                    [:: 0; 9; 0; 9]; [:: 0; 9; 9; 9; 0; 9]]) (whole 9) 2 100 0.
Definition green := Marker (plane [:: [:: 0; 0; 0; 0; 0; 0; 7]; [:: 0; 0; 0; 0; 0; 0; 7];
                                      [:: 0; 0; 7]; [:: 0; 0; 7; 0; 0; 7]]) (whole 5) 0 100 0.
Definition near_the_hole := Stain (plane [:: [::]; [::]; [:: 0; 0; 1]]) (whole 1) 1.

Definition two_markers (filled : bool) :=
  Experiment (Flat 5 7) Face [:: red; green] false true false filled (fun=> true) [:: near_the_hole] [::].

Definition two_pixels :=
  ImageCertificate (Mask Face (Plane (bits [:: [::]; [::]; [:: 0; 0; 1]; [:: 0; 0; 1]]))) 0 100
                   [:: Compact (pairs_of [:: [:: (0, 0)]; [::]]) [::]] (counts [:: 1; 0; 0]) None.

Example synapse_instance : number_of_synapses (two_markers true) 0 100 1 /\ in_overlap (two_markers true) (At 0 2 2).
Proof.
have accepted : check_synapses (two_markers true) two_pixels = Counted 1 by vm_compute.
have [counted [mask _]] := synapse_checker_sound _ _ _ accepted.
exact: (conj counted ((mask (At 0 2 2)).1 erefl)).
Qed.

Example synapses_unique_instance : ~ number_of_synapses (two_markers true) 0 100 2.
Proof. by move/(number_of_synapses_unique _ _ _ _ _ synapse_instance.1). Qed.

Example synapse_rejection_instance : check_synapses (two_markers false) two_pixels = Refused Source None.
Proof. by vm_compute. Qed.

Example marker_barcode_instance (pixels := plane [:: [:: 5; 7; 5]; [:: 8; 1; 6]; [:: 5; 9; 4]])
    (e := Experiment (Flat 3 3) Face [:: Marker pixels (whole 0) 0 0 0]
                     false false false false (fun=> true) [::] [::]) :
  is_image_of e None crater.
Proof.
have accepted : check_marker_barcode e (of_crater crater_bars 3) = TrueBars (Some 3%num) by vm_compute.
exact: (marker_barcode_sound _ _ _ accepted).1.
Qed.
