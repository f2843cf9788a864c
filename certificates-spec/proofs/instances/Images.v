(* Instances of the final theorem: a ring and a speck, under face connectivity.

      # # # . .
      # . # . #
      # # # . .                                                                              *)
From Coq Require Import NArith.
From mathcomp Require Import all_ssreflect.
From Homcert Require Import Checker Pixels ImageChecker ImageSoundness Circle Square Masks.

Definition ring_and_speck :=
  Mask Face (Plane (bits [:: [:: 1; 1; 1; 0; 0]; [:: 1; 0; 1; 0; 1]; [:: 1; 1; 1; 0; 0]])).

(* The sweep leaves a vertex for each of the five runs, and the ring's four edges along y. *)
Definition of_two_pixels_or_more betti count :=
  ImageCertificate ring_and_speck 2 100
    [:: Sweep (counts [:: 5; 4; 0]); Compact (pairs_of [:: [:: (1, 0); (2, 1); (4, 2)]; [::]]) [::]]
    (counts betti) (Some (N.of_nat count)).

Example image_instance (inside := foreground ring_and_speck) :
  number_of_objects Face inside 2 /\ number_of_sized_objects Face inside 2 100 1.
Proof.
have accepted : check_image (of_two_pixels_or_more [:: 2; 1; 0] 1) = Counted 1 by vm_compute.
by have [objects sized _ _ _] := image_checker_sound _ _ accepted; split.
Qed.

Example image_rejection_instance :
  check_image (of_two_pixels_or_more [:: 1; 1; 0] 1) = Refused Claim None /\
  check_image (of_two_pixels_or_more [:: 2; 1; 0] 2) = Refused Claim None.
Proof. by vm_compute. Qed.
