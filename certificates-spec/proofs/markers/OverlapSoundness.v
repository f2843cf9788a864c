(* The functions of Overlap.v give the sets that Synapses.v defines. *)
From Coq Require Import ssreflect Bool List NArith QArith Permutation.
From Homcert Require Import Pixels Points PointFacts Frame FrameFacts Objects Labelling FloodFill.
From Homcert Require Import Synapses Widening WideningSoundness Overlap.
Import ListNotations.

Lemma negb_not b : negb b = true <-> ~ b = true.
Proof. by case: b. Qed.

Lemma forallb_each {A B} (f : A -> B) test (holds : A -> Prop) l : (forall a, test (f a) = true <-> holds a) ->
  forallb test (map f l) = true <-> forall a, In a l -> holds a.
Proof.
move=> decided; rewrite forallb_forall -!Forall_forall Forall_map.
by split; apply: Forall_impl => a /decided.
Qed.

Lemma at_edge_decides size : decides (at_edge size) (on_edge size).
Proof. by case: size => * p; rewrite /= /first_or_last !orb_true_iff !N.eqb_eq. Qed.

Lemma in_objects_lists c {on set} test (holds : list point -> Prop) : lists on set ->
  (forall object, test object = true <-> holds object) ->
  (forall object same, Permutation object same -> holds object -> holds same) ->
  lists (in_objects c test on)
        (fun p => exists object, is_object c set object /\ NoDup object /\ holds object /\ In p object).
Proof.
move=> /(labelled_all_objects c) [/Forall_forall whole [apart cover]] decided any_order p.
have -> : In p (in_objects c test on) <-> In p (concat (filter test (labelled c on))).
  rewrite /in_objects; elim/rev_ind: (labelled c on) => // object l IH.
  rewrite fold_left_app filter_app concat_app in_app_iff -IH /=.
  by case: (test object); rewrite /= ?rev_append_rev ?in_app_iff -?in_rev /=; tauto.
rewrite in_concat; split=> -[object].
  by case=> /filter_In [found /decided ?] ?; exists object; repeat split; eauto using NoDup_concat_each.
case=> is_one [distinct [held here]].
have /connected_inside /cover /in_concat [same [found there]] := proj1 (object_of is_one here p) here.
exists same; split=> //.
apply/filter_In; split=> //; apply/decided/(any_order object) => //.
apply: NoDup_Permutation; eauto using NoDup_concat_each.
by move=> q; rewrite (object_of is_one here) (object_of (whole _ found) there).
Qed.

Section Overlap.
Variable e : experiment.
Local Notation size := (size_of e).

Lemma selected_decides s : decides (member (selected e s)) (selects e s).
Proof.
move=> p; rewrite member_set_of; apply: widen_lists => [|q [] //].
by apply: pixels_where_lists => q; apply: Qle_bool_iff.
Qed.

Lemma region_decides : decides (member (region e)) (in_region e).
Proof.
move=> p; rewrite member_set_of in_pixels foreground_where !andb_true_iff.
by do 3 (apply: Morphisms_Prop.and_iff_morphism => //); apply: forallb_each => s; rewrite ?negb_not selected_decides.
Qed.

Lemma inland_decides object : inland e object = true <-> forall p, In p object -> ~ on_edge size p.
Proof. by rewrite -{1}(map_id object); apply: forallb_each => p; rewrite negb_not at_edge_decides. Qed.

Lemma keeps_decides m punctum : keeps e (region e) m punctum = true <-> is_kept e m punctum.
Proof.
rewrite /keeps /is_kept has_size_sized andb_true_iff (andb_true_iff (if exclude_edges e then _ else _)).
do 2 (apply: Morphisms_Prop.and_iff_morphism => //).
  by case: exclude_edges; rewrite // inland_decides; intuition.
case: exclude_border => //; rewrite forallb_forall; split=> [off _ p /off /forallb_forall near q|off p /off near].
  by move=> /in_around /near + /is_inside_decides inside; rewrite inside => /region_decides.
apply/forallb_forall => q /in_around /near; rewrite -is_inside_decides -region_decides.
by case: is_inside => //=; auto.
Qed.

Lemma puncta_lists m : lists (puncta e (region e) m) (in_punctum e m).
Proof.
apply: in_objects_lists; [apply: pixels_where_lists => p | exact: keeps_decides |].
  by case: invert; rewrite ?xorb_true_l ?xorb_false_l ?negb_not Qle_bool_iff.
move=> object same order; rewrite /is_kept /sized (Permutation_length order).
by case=> ? [edges border]; split=> //; split=> on p; rewrite -order; [apply: edges | apply: border].
Qed.

Lemma holes_lists m : lists (holes e (puncta e (region e) m)) (in_hole e m).
Proof.
move=> p; rewrite /holes /in_hole; set on := pixels_where _ _.
have free : lists on (fun q => in_image size q /\ ~ in_punctum e m q).
  by apply: pixels_where_lists => q; rewrite negb_not member_set_of puncta_lists.
rewrite (in_objects_lists _ _ _ free inland_decides); first by move=> ? ? order off q; rewrite -order; apply: off.
split=> [[object [is_one [_ [off here]]]]|[here off]].
  split=> [|q /(object_of is_one here) /off //].
  by move/(object_of is_one here)/connected_inside: (here).
have [/Forall_forall whole [apart /(_ p here) /in_concat [object [found there]]]] :=
  labelled_all_objects (other (linked_by e)) _ _ free.
exists object; repeat split; eauto using NoDup_concat_each.
by move=> q /(object_of (whole _ found) there) /off.
Qed.

Lemma marks_decide m : decides (member (marks_of e (region e) m)) (marked e m).
Proof.
move=> p; rewrite member_set_of; apply: widen_lists => q.
  by case: fill_holes; rewrite ?rev_append_rev ?in_app_iff -?in_rev ?holes_lists puncta_lists; intuition.
by case=> [[punctum [[seed [_ ->]] [_ [_ /connected_inside []]]]]|[_ [[]]]].
Qed.

Lemma overlap_lists : lists (overlap e) (in_overlap e).
Proof.
move=> p; rewrite /overlap in_pixels foreground_where andb_true_iff region_decides.
rewrite (forallb_each _ _ (fun m => marked e m p)) => [m|]; first exact: marks_decide.
by rewrite /in_overlap /in_region; tauto.
Qed.

End Overlap.
