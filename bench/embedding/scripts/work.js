function increment(n) { return n + 1; }

function call_host(n) {
  let total = 0;
  for (let i = 0; i < n; i++) total = host_add(total, 1.5);
  return total;
}

function ways(n) { return n < 3 ? 1 : ways(n - 1) + ways(n - 3); }
function recursion(n) { return ways(n / 40); }

function floats(n) {
  let x = 0.5;
  for (let i = 0, turns = n * 10; i < turns; i++) x = 3.7 * x * (1 - x);
  return x;
}

function sieve(n) {
  const size = n * 10, struck = new Array(size).fill(false);
  let count = 0;
  for (let i = 2; i < size; i++) {
    if (struck[i]) continue;
    for (let j = i * i; j < size; j += i) struck[j] = true;
    count++;
  }
  return count;
}

function adder(k) { return x => x + k; }
function closures(n) {
  let total = 0;
  for (let i = 0; i < n * 10; i++) total = adder(i)(total);
  return total;
}

function grow(n) { return n > 0 && { left: grow(n >> 1), right: grow((n - 1) >> 1) }; }
function size(tree) { return tree ? 1 + size(tree.left) + size(tree.right) : 0; }
function records(n) { return size(grow(n * 10)); }

function strings(n) {
  let total = 0;
  for (let i = 0; i < n; i++) total += ("item " + i + ";").length;
  return total;
}
