function increment(n) return n + 1 end

function call_host(n)
  local total = 0
  for _ = 1, n do total = host_add(total, 1.5) end
  return total
end

local function ways(n)
  if n < 3 then return 1 end
  return ways(n - 1) + ways(n - 3)
end
function recursion(n) return ways(n / 40) end

function floats(n)
  local x = 0.5
  for _ = 1, n * 10 do x = 3.7 * x * (1 - x) end
  return x
end

function sieve(n)
  local size, struck, count = n * 10, {}, 0
  for i = 1, size do struck[i] = false end
  for i = 2, size - 1 do
    if not struck[i] then
      for j = i * i, size - 1, i do struck[j] = true end
      count = count + 1
    end
  end
  return count
end

local function adder(k) return function(x) return x + k end end
function closures(n)
  local total = 0
  for i = 0, n * 10 - 1 do total = adder(i)(total) end
  return total
end

local function grow(n)
  local left = (n - n % 2) / 2
  return n > 0 and { left = grow(left), right = grow(n - 1 - left) }
end
local function size(tree) return tree and 1 + size(tree.left) + size(tree.right) or 0 end
function records(n) return size(grow(n * 10)) end

function strings(n)
  local total = 0
  for i = 0, n - 1 do total = total + #("item " .. i .. ";") end
  return total
end
