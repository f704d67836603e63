"use strict";
// Writing a unit after the bare numbers of a setting, when the page's unit goes `from` one `to` another.

function sizeWithUnit(text = "", from, to) {
  const isBare = /[1-9¼-¾⅐-⅞]/.test(text) && !/[\p{L}"'″′]/u.test(text);
  // Nobody writes 1/8 and means millimetres.
  const isInchFraction = to === "in" && /[/¼-¾⅐-⅞]/.test(text);
  return isBare && !isInchFraction ? `${text.trim()} ${from}` : text;
}

const pairWithUnit = (text, from, to) => text.replace(/[^x×]+/g, (size) => sizeWithUnit(size, from, to));
const defectsWithUnit = (text, from, to) => text.replace(/[^x×,;]+/g, (size) => sizeWithUnit(size, from, to));

function stockWithUnit(rows, from, to) {
  const ways = { length: sizeWithUnit, width: sizeWithUnit, trim: sizeWithUnit, defects: defectsWithUnit };
  const named = ([name, text]) => [name, ways[name]?.(text, from, to) ?? text];
  return rows.map((row) => Object.fromEntries(Object.entries(row).map(named)));
}

const SIZE_SETTINGS = {
  width: sizeWithUnit, kerf: sizeWithUnit, trim: sizeWithUnit, pre_mill: sizeWithUnit,
  least_offcut: pairWithUnit, defects: defectsWithUnit, stock: stockWithUnit,
};

// The length for which a roll or a tape is priced.
const soldBy = (unit) => (["in", "ft"].includes(unit) ? "foot" : "metre");
