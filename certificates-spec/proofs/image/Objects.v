(* Objects do not overlap, and every list of all the objects of a set gives the same counts. *)
From Coq Require Import ssreflect List NArith Lia Permutation.
From Homcert Require Import Pixels PointFacts.
Import ListNotations.

Lemma gap_cases (a b : N) :
  (gap a b = 0 /\ b = a \/ gap a b = 1 /\ (b = N.pred a /\ a = N.succ b \/ b = N.succ a) \/ 1 < gap a b)%N.
Proof. rewrite /gap; lia. Qed.

Lemma gap_sym a b : gap a b = gap b a.
Proof. by rewrite /gap N.max_comm N.min_comm. Qed.

Lemma neighbours_refl c p : neighbours c p p.
Proof. by case: c; rewrite /neighbours /gap; lia. Qed.

Lemma neighbours_sym c p q : neighbours c p q -> neighbours c q p.
Proof. by rewrite /neighbours (gap_sym (z_of p)) (gap_sym (y_of p)) (gap_sym (x_of p)). Qed.

Lemma connected_inside {c inside p q} : connected c inside p q -> inside q.
Proof. by case. Qed.

Lemma connected_trans {c inside p q r} : connected c inside p q -> connected c inside q r -> connected c inside p r.
Proof. by move=> start; elim=> // s t _; apply: walk. Qed.

Lemma connected_sym {c inside p q} : connected c inside p q -> connected c inside q p.
Proof.
elim=> [|r s /connected_inside on back /neighbours_sym near on']; first exact: stay.
by apply: connected_trans back; apply: walk near on; apply: stay.
Qed.

Lemma object_of {c inside object p} : is_object c inside object -> In p object ->
  forall q, In q object <-> connected c inside p q.
Proof.
case=> seed [_ members] /members path q; rewrite members.
by split; apply: connected_trans => //; apply: connected_sym.
Qed.

Lemma object_inhabited {c inside object} : is_object c inside object -> exists p, inside p /\ In p object.
Proof. by case=> p [on members]; exists p; split=> //; apply/members/stay. Qed.

Lemma NoDup_concat_each {A} (ls : list (list A)) l : NoDup (concat ls) -> In l ls -> NoDup l.
Proof. by elim: ls => //= r ls IH /NoDup_append [? [/IH ? _]] [<-|]. Qed.

Lemma one_place {A} (ls : list (list A)) a i j :
  NoDup (concat ls) -> In a (nth i ls []) -> In a (nth j ls []) -> i = j.
Proof.
have inside rs k : In a (nth k rs []) -> In a (concat rs).
  by elim: rs k => [|r rs IH] [|k] //=; rewrite in_app_iff; eauto.
elim: ls i j => [|l ls IH] [|i] [|j] //= /NoDup_append [_ [rest apart]].
- by move=> /apart ? /inside.
- by move=> /inside ? /apart.
- by move=> here there; rewrite (IH i j).
Qed.

(* A test that sees only the size passes no more objects of one list than of another. *)
Lemma no_more_objects c inside (test : nat -> bool) these those :
  all_objects c inside these -> all_objects c inside those ->
  length (filter (fun o => test (length o)) these) <= length (filter (fun o => test (length o)) those).
Proof.
move=> [objects [apart _]] [/Forall_forall objects' [apart' cover]].
have matched : forall o, In o these -> exists o', In o' those /\ Permutation o o'.
  move=> o listed; have object := proj1 (Forall_forall _ _) objects o listed.
  have [p [/cover /in_concat [o' [listed' there]] here]] := object_inhabited object.
  exists o'; split=> //; apply: NoDup_Permutation; eauto using NoDup_concat_each.
  by move=> q; rewrite (object_of object here) (object_of (objects' _ listed') there).
elim: objects those apart matched {objects' apart' cover} => /= [|o rest object _ IH] those; first lia.
case/NoDup_append => _ [apart disjoint] matched.
have [o' [/(in_split _ _) [front [back split]] same]] := matched o (or_introl eq_refl).
suff /(IH _ apart) : forall r, In r rest -> exists r', In r' (front ++ back) /\ Permutation r r'.
  by rewrite split !filter_app !app_length /= (Permutation_length same); case: (test _) => /=; lia.
move=> r later; have [r' [listed same']] := matched r (or_intror later); exists r'; split=> //.
move: listed; rewrite split !in_app_iff => -[|[equal|]]; try tauto.
have [p [_ here]] := object_inhabited object; case: (disjoint p here); apply/in_concat.
by exists r; split; rewrite // same' -equal -same.
Qed.

Lemma sized_objects_unique c inside least most n n' :
  number_of_sized_objects c inside least most n -> number_of_sized_objects c inside least most n' -> n = n'.
Proof.
move=> [these [? <-]] [those [? <-]]; apply: PeanoNat.Nat.le_antisymm.
all: exact: (no_more_objects c inside (fun size => andb (least <=? N.of_nat size)%N (N.of_nat size <=? most)%N)).
Qed.

Lemma connected_within {c} {inside wider : point -> Prop} {p q} :
  (forall r, inside r -> wider r) -> connected c inside p q -> connected c wider p q.
Proof. by move=> more; elim=> [/more|r s _ path near /more]; [apply: stay | apply: walk near]. Qed.

Lemma all_objects_of_same {c} {inside same : point -> Prop} {objects} :
  (forall p, inside p <-> same p) -> all_objects c inside objects -> all_objects c same objects.
Proof.
move=> equal [whole [apart cover]]; split; last by split=> // p /equal /cover.
apply: Forall_impl whole => object [p [/equal on members]]; exists p; split=> // q.
by rewrite members; split; apply: connected_within => r /equal.
Qed.
