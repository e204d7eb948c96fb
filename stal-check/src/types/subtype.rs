//! Subtyping. Both types stand under the same binders, so bound variables compare as they are.

use stal_syntax::ast::Kind;
use stal_syntax::work::descend;

use super::{CodeType, Node, Tuple, Ty, Types};
use crate::premise::Premise;

impl Types<'_> {
    #[inline]
    pub fn is_subtype(&mut self, sub: Ty, sup: Ty) -> bool {
        sub == sup || self.is_proper_subtype(sub, sup)
    }

    fn is_proper_subtype(&mut self, sub: Ty, sup: Ty) -> bool {
        // τ ≤ ns, but a stack variable is no slot.
        if sup == Ty::NS {
            return Premise::VariableIsNoSlot.holds(self.kind(sub) == Kind::Word);
        }
        if !self.spend(1) {
            return false;
        }
        if !self.is_heavy(sub) {
            return self.compare(sub, sup);
        }
        if let Some(&known) = self.memos.subtypes.get(&(sub, sup)) {
            return known;
        }
        let holds = descend(self.depth(sub), || self.compare(sub, sup));
        self.memos.subtypes.insert((sub, sup), holds);
        holds
    }

    fn compare(&mut self, sub: Ty, sup: Ty) -> bool {
        match (self.node(sub), self.node(sup)) {
            // τ1@L1 ≤ τ2@L2 when τ1 ≤ τ2 and L1 ⊆ L2.
            (_, Node::At(wider, longer)) => {
                let (object, lifetime) = self.split_at(sub);
                Premise::LifetimeOnlyGrows.holds(self.is_within(lifetime, longer))
                    && self.is_subtype(object, wider)
            }
            (Node::Tuple(sub), Node::Tuple(sup)) => self.is_subtuple(sub, sup),
            // code[Δ]{Γ1} ≤ code[Δ]{Γ2} when Γ2 ≤ Γ1.
            (Node::Code(sub), Node::Code(sup)) => {
                sub.binders == sup.binders && Premise::CodeIsContravariant.holds(self.meets(sup, sub))
            }
            (Node::Exists(sub), Node::Exists(sup)) | (Node::Ptr(sub), Node::Ptr(sup)) => {
                Premise::ContentsAreCovariant.holds(self.is_subtype(sub, sup))
            }
            // Stacks go item by item, and equally long ones have the same shape.
            (Node::Stack(tree, rest), Node::Stack(wider_tree, wider_rest)) => {
                self.len(sub) == self.len(sup)
                    && self.is_subtype(tree, wider_tree)
                    && self.is_subtype(rest, wider_rest)
            }
            (Node::Tree(item, left, right), Node::Tree(wider_item, wider_left, wider_right)) => {
                self.is_subtype(item, wider_item)
                    && self.is_subtype(left, wider_left)
                    && self.is_subtype(right, wider_right)
            }
            _ => false,
        }
    }

    /// A flag may go from 1 to 0. A field that can be stored to is invariant, and a `deep` one covariant.
    fn is_subtuple(&mut self, sub: Tuple, sup: Tuple) -> bool {
        if !Premise::DeepFieldsAgree.holds(sub.deep == sup.deep)
            || !Premise::FlagsOnlyFall.holds(self.sets.is_subset(sub.unset, sup.unset))
        {
            return false;
        }
        if sub.fields == sup.fields {
            return true;
        }
        let count = self.seqs.len(sub.fields);
        Premise::TuplesAreEquallyWide.holds(count == self.seqs.len(sup.fields))
            && self.spend(count / 4)
            && (0..count).all(|index| {
                let (field, wider) = (self.seqs.at(sub.fields, index), self.seqs.at(sup.fields, index));
                field == wider
                    || Premise::PlainFieldIsInvariant.holds(self.sets.contains(sub.deep, index as u32))
                        && Premise::DeepFieldIsCovariant.holds(self.is_subtype(field, wider))
            })
    }

    /// Γ(offered) ≤ Γ(needed). A missing register counts as `ns`, which no stack type is a supertype of.
    fn meets(&mut self, offered: CodeType, needed: CodeType) -> bool {
        (0..self.seqs.len(needed.types)).all(|index| {
            let has = if offered.registers == needed.registers {
                self.seqs.at(offered.types, index)
            } else {
                self.needed_in(offered, self.registers.at(needed.registers, index)).unwrap_or(Ty::NS)
            };
            self.is_subtype(has, self.seqs.at(needed.types, index))
        })
    }
}
