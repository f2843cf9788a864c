(* The final theorems on markers: the count is the number of synapses, and the barcode is that of their levels. *)
From Coq Require Import ssreflect Bool List NArith QArith.
From Homcert Require Import Pixels Points PointFacts Frame FrameFacts Objects ImageChecker Grey BarcodeChecker.
From Homcert Require Import Synapses MarkerLevels Overlap OverlapSoundness MarkerChecker.
From Homcert Require ImageSoundness BarcodeSoundness.

Lemma same_pixels_sound these those : same_pixels these those = true -> forall p, In p these <-> In p those.
Proof.
by case/andb_true_iff => /forallb_forall one /forallb_forall other p; split=> [/other|/one] /member_set_of.
Qed.

Theorem synapse_checker_sound (e : experiment) (c : image_certificate) (count : N) :
  check_synapses e c = Counted count ->
  number_of_synapses e (min_size c) (max_size c) (N.to_nat count) /\
  (forall p, foreground (image_mask c) p <-> in_overlap e p) /\
  check_image c = Counted count.
Proof.
rewrite /check_synapses; case: same_connectivity => // linked.
case same: (same_pixels _ _) => // accepted.
have mask p : foreground (image_mask c) p <-> in_overlap e p.
  by rewrite -in_pixels -overlap_lists; apply: same_pixels_sound.
split=> //; have [_ [objects [complete counted]] _ _ _] := ImageSoundness.image_checker_sound _ _ accepted.
by exists objects; split=> //; rewrite -linked; apply: all_objects_of_same complete.
Qed.

Theorem number_of_synapses_unique e least most n n' :
  number_of_synapses e least most n -> number_of_synapses e least most n' -> n = n'.
Proof. exact: sized_objects_unique. Qed.

Theorem marker_barcode_sound (e : experiment) (c : barcode_certificate) (peaks : option N) :
  check_marker_barcode e c = TrueBars peaks ->
  is_image_of e (stop_at c) (image c) /\ check_barcode c = TrueBars peaks.
Proof.
rewrite /check_marker_barcode; case: same_frame => // frame.
case levels: (has_marker_levels _ _ _) => // accepted; do 2 split=> //; move=> p.
rewrite /enters; case: frame => -> _ _.
case inside: (is_inside (size_of e) p); last first.
  by move/not_true_iff_false: inside; rewrite is_inside_decides /in_region; tauto.
move/is_inside_decides: inside => inside; move/forallb_forall/(_ p): levels.
rewrite in_pixels foreground_where BarcodeSoundness.level_table_sound -region_decides -andb_true_iff /value_at.
case: is_level => /(_ (conj inside eq_refl)); last by move/negb_true_iff ->; intuition.
by case/andb_true_iff => -> /Qeq_bool_iff.
Qed.
