(* The final theorem: when the checker accepts the certificate of an image, its claims are true of the mask. *)
From Coq Require Import NArith.
From Coq Require List.
From mathcomp Require Import all_ssreflect ssralg zmodp matrix.
From Homcert Require Import Betti Checker Soundness Pixels Cubical Labelling FloodFill ObjectCount ImageChecker.

Lemma in_matrices_keeps c :
  Checker.first (in_matrices c) = cubical (image_mask c) /\ claimed_betti (in_matrices c) = image_betti c.
Proof. by rewrite /in_matrices cubical_and_sweep_eq; case: (image_steps c) => [|[]]. Qed.

Theorem image_checker_sound (c : image_certificate) (count : N) : check_image c = Counted count ->
  let m := image_mask c in
  let claimed k := N.to_nat (List.nth k (image_betti c) N0) in
  [/\ number_of_objects (mask_connectivity m) (foreground m) (claimed 0),
      number_of_sized_objects (mask_connectivity m) (foreground m) (min_size c) (max_size c) (N.to_nat count),
      claimed_count c = None \/ claimed_count c = Some count,
      is_complex (differential (cubical m))
    & forall k, betti (differential (cubical m)) k = claimed k].
Proof.
rewrite /check_image; case accepted: (check _) => [|//] counted.
have := checker_sound accepted; have [-> ->] := in_matrices_keeps c; case=> dd bettis.
have [<- agrees] : count_sized (image_mask c) (min_size c) (max_size c) = count /\
                   (claimed_count c = None \/ claimed_count c = Some count).
  by case: (claimed_count c) counted => [n|]; first case: N.eqb_spec => // ->; case=> ->; auto.
by split=> //; [apply/betti0_counts_objects; rewrite bettis | apply/count_sized_correct].
Qed.
