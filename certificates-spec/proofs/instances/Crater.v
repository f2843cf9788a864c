(* Instances of the theorems on grey images: a crater under face connectivity, whose rim has four
   summits. Three of them rise by 2 or more.

      5 7 5
      8 1 6
      5 9 4                                                                                  *)
From Coq Require Import ZArith.
From Coq Require QArith.
From mathcomp Require Import all_ssreflect ssralg zmodp.
From Homcert Require Import Filtered Checker Pixels Cubical CubicalCells Grey Grid GridCells GridComplex ObjectBars.
From Homcert Require Import Hills BarcodeChecker BarcodeSoundness Circle Square.

Definition whole (n : nat) : QArith_base.Q := QArith_base.inject_Z (Z.of_nat n).
Definition in_rows (rows : seq (seq nat)) (p : point) : nat :=
  nth 0 (nth [::] rows (N.to_nat (y_of p))) (N.to_nat (x_of p)).

Definition crater :=
  GreyImage (Flat 3 3) Face Descending (map whole [:: 9; 8; 7; 6; 5; 4; 1])
            (N.of_nat \o in_rows [:: [:: 4; 2; 4]; [:: 1; 6; 3]; [:: 4; 0; 5]]).

(* The sweep, and two steps that mirror degree 1. *)
Definition of_crater claimed peaks :=
  BarcodeCertificate crater None None (Some (whole 2))
    [:: (Sweep (counts [:: 4; 5; 2]), [::]);
        (Compact (pairs_of [:: [:: (0, 0); (2, 1)]; [:: (4, 0)]]) [::], counts [:: 1]);
        (Compact (pairs_of [:: [:: (0, 0)]; [:: (1, 0)]]) [::], counts [:: 1])]
    (pairs_of claimed) (Some (N.of_nat peaks)).

Definition crater_bars := [:: [:: (0, 7); (1, 4); (2, 4); (3, 4)]; [:: (5, 6)]; [::]].

Lemma crater_accepted : check_barcode (of_crater crater_bars 3) = TrueBars (Some 3%num).
Proof. by vm_compute. Qed.

(* Four objects at the threshold 6, three peaks, and a ring from the level 4 until the level 1. *)
Example grey_instance :
  [/\ number_of_objects Face (in_mask crater (whole 6)) 4, number_of_peaks crater (whole 2) 3,
      image_persistence crater 1 5 5 = 1 & image_persistence crater 1 5 6 = 0].
Proof.
have [objects ranks /(_ _ erefl) [_ [<-] peaks] _] := barcode_checker_sound crater_accepted.
by split; [apply: (objects (whole 6)) | | rewrite (ranks 1 5%num 5%num) | rewrite (ranks 1 5%num 6%num)].
Qed.

Example peaks_unique_instance : ~ number_of_peaks crater (whole 2) 4.
Proof. by case: grey_instance => _ /number_of_peaks_unique three _ _ /three. Qed.

Example grey_rejection_instance :
  check_barcode (of_crater crater_bars 4) = FalseBars Claim None /\
  check_barcode (of_crater [:: head [::] crater_bars; [::]; [::]] 3) = FalseBars Claim None.
Proof. by vm_compute. Qed.

(* With max_degree 0 the cycles of degree 1 are dropped, and the claim has one list. *)
Example shortened_instance (c := BarcodeCertificate crater (Some N0) None None
    [:: (Sweep [::], [::]); (Compact (pairs_of [:: [:: (0, 0); (2, 1)]]) [::], [::]);
        (Compact (pairs_of [:: [:: (0, 0)]]) [::], [::])] (pairs_of (take 1 crater_bars)) None) :
  check_barcode c = TrueBars None.
Proof. by vm_compute. Qed.

(* The edge between the pixels 5 and 7 enters with the 5, at the rank 4. *)
Example grid_instance (edge := At 0 0 1) :
  filtered_complex (grid_d crater) (grid_level crater) (grid_degree crater) /\
  is_cell (mask_up_to crater 4) edge /\ ~ is_cell (mask_up_to crater 3) edge.
Proof.
split; first exact: grid_is_filtered.
split; first by apply: (cells_up_to crater 4 edge erefl).1; vm_compute; split; [tauto | discriminate].
by move=> cell; have [_] := (cells_up_to crater 3 edge erefl).2 cell; vm_compute; apply.
Qed.

(* The summits 9 and 8 are still apart at the level 6, and one object at the level 5. *)
Example lasting_objects_instance : image_persistence crater 0 1 3 = 2 /\ image_persistence crater 0 1 4 = 1.
Proof.
have lasting t (after : (1 <= t)%num) early := @persistence_counts_objects crater 1 t after early.
by split; [apply: etrans (lasting 3%num _ _) _ | apply: etrans (lasting 4%num _ _) _]; vm_compute.
Qed.
