(* The flood fill of Labelling.v finds all the objects, so its count is the size filter's. *)
From Coq Require Import ssreflect Bool List NArith Lia Permutation.
From Homcert Require Import Pixels Points PointFacts Objects Labelling.
Import ListNotations.

Lemma in_around c p q : In q (around c p) <-> neighbours c p q.
Proof.
case: p => z y x; split.
  have near a : (gap a (N.pred a) <= 1 /\ gap a a = 0 /\ gap a (N.succ a) = 1)%N by rewrite /gap; lia.
  move: q; apply/Forall_forall; have := near z; have := near y; have := near x.
  by case: c => ? ? ? /=; repeat (apply: Forall_cons; first by rewrite /=; lia).
case: q => z' y' x'; rewrite /neighbours /=.
have := gap_cases x x'; have := gap_cases y y'; have := gap_cases z z'.
case: c; do 3 (case=> [[-> ->]|[[-> [[-> _]|->]]|?]]; last by move=> *; lia).
all: move=> /= ?; (repeat first [left; reflexivity | right]); lia.
Qed.

Local Notation "p 'within' set" := (member set p = true) (at level 70).

(* The pixels of the list new have left the set. *)
Definition taken (set : table bool) (new : list point) (rest : table bool) : Prop :=
  NoDup new /\ (forall p, In p new -> p within set) /\
  forall p, p within rest <-> p within set /\ ~ In p new.

Lemma taken_nothing set : taken set [] set.
Proof. by split; [constructor | split=> //= p; tauto]. Qed.

Lemma taken_more {set old middle new rest} :
  taken set old middle -> taken middle new rest -> taken set (new ++ old) rest.
Proof.
move=> [? [was left]] [? [was' left']]; split; [|split] => [|p|p].
- by apply/NoDup_append; do 2 split=> //; move=> p /was' /left [].
- by case/in_app_iff => [/was' /left []|/was].
- by rewrite left' left in_app_iff; tauto.
Qed.

Lemma taken_in_any_order {set new new' rest} : Permutation new new' -> taken set new rest -> taken set new' rest.
Proof. by move=> same [? [was left]]; split; [|split] => [|p|p]; rewrite -same; auto. Qed.

Lemma reach_spec candidates unseen frontier : exists rest new,
  fold_left reach candidates (unseen, frontier) = (rest, new ++ frontier) /\ taken unseen new rest /\
  incl new candidates /\ forall p, In p candidates -> ~ p within rest.
Proof.
elim/rev_ind: candidates => [|q candidates [rest [new [done [moved [from seen]]]]]].
  by exists unseen, []; split=> //; split; [apply: taken_nothing | split=> // ?].
rewrite fold_left_app done /=; case fresh: (member rest q); last first.
  exists rest, new; do 2 split=> //; split=> [|p]; first exact: incl_appl.
  by case/in_app_iff => [/seen|[<-|]] //; rewrite fresh.
have one : taken rest [q] (assign false rest q false).
  split; [by repeat constructor | split=> [p [<-|]|p] //].
  by rewrite /member look_up_assign; case: point_eq_dec => /=; intuition.
exists (assign false rest q false), (q :: new); split=> //; split; first exact: taken_more moved one.
split=> p; rewrite in_app_iff /=; first by have := from p; tauto.
by rewrite (proj2 (proj2 one)) /=; have := seen p; tauto.
Qed.

Section Labelled.
Variables (c : connectivity) (set : point -> Prop) (listed : list point).
Hypothesis in_listed : forall p, In p listed <-> set p.

Lemma flood_spec seed start : (forall p, p within start -> set p) ->
  forall fuel unseen frontier object,
  taken start (frontier ++ object) unseen -> length listed <= length fuel + length object ->
  (forall p, In p (frontier ++ object) -> connected c set seed p) ->
  (forall p q, In p object -> neighbours c p q -> ~ q within unseen) ->
  let (rest, found) := flood c fuel (unseen, frontier) object in
  taken start found rest /\ incl (frontier ++ object) found /\
  (forall p, In p found -> connected c set seed p) /\
  (forall p q, In p found -> neighbours c p q -> ~ q within rest).
Proof.
move=> on; elim=> [|? fuel IH] unseen [|p frontier] object moved enough linked closed;
  try by split=> //; split=> //; apply: incl_refl.
  have [distinct [was _]] := moved.
  have /(NoDup_incl_length distinct) : incl ((p :: frontier) ++ object) listed.
    by move=> q /was /on /in_listed.
  by move: enough; rewrite app_length /=; lia.
cbn [flood]; have [rest [new [-> [moved' [from seen]]]]] := reach_spec (around c p) unseen frontier.
have order : Permutation (new ++ (p :: frontier) ++ object) ((new ++ frontier) ++ p :: object).
  by rewrite -app_assoc; apply/Permutation_app_head/Permutation_middle.
have := IH rest (new ++ frontier) (p :: object) (taken_in_any_order order (taken_more moved moved')).
case: (flood _ _ _ _) => last found [].
- by move: enough => /=; lia.
- move=> q; rewrite -order in_app_iff => -[fresh|/linked //].
  apply: (walk _ _ _ p); [by apply: linked; left | exact/in_around/from | apply: on].
  by case/(proj1 (proj2 moved'))/(proj2 (proj2 moved)): fresh.
- move=> q r [<- /in_around /seen //|old near /(proj2 (proj2 moved')) []].
  by move/(closed q r old near).
- move=> ? [kept ?]; do 2 split=> //; move=> q ?; apply: kept.
  by rewrite -order in_app_iff; right.
Qed.

Lemma label_from_spec seeds : exists rest objects,
  fold_left (label_from c listed) seeds (set_of listed, []) = (rest, objects) /\
  taken (set_of listed) (concat objects) rest /\ Forall (is_object c set) objects /\
  forall p, In p seeds -> ~ p within rest.
Proof.
elim/rev_ind: seeds => [|seed seeds [unseen [objects [done [moved [whole seen]]]]]].
  by exists (set_of listed), []; split=> //; split; [apply: taken_nothing | split].
rewrite fold_left_app done; cbn [fold_left label_from]; case fresh: (member unseen seed); last first.
  exists unseen, objects; do 3 split=> //; move=> p.
  by case/in_app_iff => [/seen|[<-|]] //; rewrite fresh.
have left p : p within unseen <-> set p /\ ~ In p (concat objects).
  by rewrite (proj2 (proj2 moved)) member_set_of in_listed.
have on p : p within unseen -> set p by case/left.
have [middle [new []]] := reach_spec [seed] unseen []; cbn [fold_left] => reached [first _].
have only : new = [seed] by move: reached; rewrite /= fresh app_nil_r => -[].
rewrite reached only in first *.
have := flood_spec seed unseen on listed middle [seed] [] first; cbn [app].
case: (flood _ _ _ _) => rest object [] //; [lia | by move=> p [<-|] //; apply/stay/on |].
move=> moved' [/(_ seed (or_introl eq_refl)) has_seed [linked closed]].
have [_ [_ left']] := moved'.
exists rest, (object :: objects); split=> //; split; first exact: taken_more moved moved'.
split=> [|p]; last by rewrite left' in_app_iff => -[/seen|[<-|[]]]; tauto.
constructor=> //; exists seed; split=> [|q]; [exact: on | split; first exact: linked].
elim=> // r s path inside near on_s; case: (in_dec point_eq_dec s object) => // outside.
case: (closed r s inside near); apply/left'; split=> //; apply/left; split=> //.
(* An earlier object that held s would hold the seed too. *)
case/in_concat => old [earlier there]; case/left: fresh => _ []; apply/in_concat; exists old; split=> //.
apply/(object_of (proj1 (Forall_forall _ _) whole old earlier) there)/connected_sym.
exact: walk near on_s.
Qed.

Theorem labelled_all_objects : all_objects c set (labelled c listed).
Proof.
rewrite /labelled; have [rest [objects [-> [[distinct [_ left]] [whole seen]]]]] := label_from_spec listed.
do 2 split=> //; move=> p /in_listed on; case: (in_dec point_eq_dec p (concat objects)) => // outside.
by case: (seen p on); apply/left; rewrite member_set_of.
Qed.

End Labelled.

Definition objects_of (m : mask) : list (list point) := labelled (mask_connectivity m) (pixels m).

Lemma objects_of_all m : all_objects (mask_connectivity m) (foreground m) (objects_of m).
Proof. exact/labelled_all_objects/in_pixels. Qed.

Lemma has_size_sized least most object : has_size least most object = sized least most object.
Proof. by rewrite /has_size tally_length. Qed.

Theorem count_sized_correct m least most n :
  number_of_sized_objects (mask_connectivity m) (foreground m) least most n <->
  n = N.to_nat (count_sized m least most).
Proof.
set counts := number_of_sized_objects _ _ _ _; suff counted : counts (N.to_nat (count_sized m least most)).
  by split=> [other|->] //; apply: sized_objects_unique other counted.
exists (objects_of m); split; first exact: objects_of_all.
rewrite /count_sized tally_length Nat2N.id push_those_filter app_nil_r rev_length.
by congr length; apply: filter_ext => object; rewrite has_size_sized.
Qed.
