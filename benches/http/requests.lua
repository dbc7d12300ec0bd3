-- The requests that `run` has wrk send. Arguments: the work, the token, and a file of user paths.

local work, paths, sent = nil, {}, 0

function init(arguments)
  work = arguments[1]
  wrk.headers["Authorization"] = "Bearer " .. arguments[2]
  wrk.headers["Content-Type"] = "application/scim+json"
  for path in io.lines(arguments[3]) do
    paths[#paths + 1] = wrk.path .. path
  end
end

function request()
  sent = sent + 1
  local user = math.random(#paths)
  if work == "get" then
    return wrk.format("GET", paths[user])
  elseif work == "lookup" then
    return wrk.format("GET", wrk.path .. "/Users?filter=userName+eq+%22user-" .. user .. "@example.com%22")
  elseif work == "patch" then
    local body = '{"Operations":[{"op":"replace","path":"title","value":"Title ' .. sent .. '"}]}'
    return wrk.format("PATCH", paths[user], nil, body)
  end
  return wrk.format("POST", wrk.path .. "/Users", nil, '{"userName":"new-' .. sent .. '@example.com","active":true}')
end
