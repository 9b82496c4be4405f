-- Requests take turns through the cookies in the file named after `--`, one a line.
local requests, turn = {}, 0

function init(args)
  for cookie in io.lines(args[1]) do
    requests[#requests + 1] = wrk.format(nil, nil, { Cookie = cookie, Host = wrk.headers.Host })
  end
end

function request()
  turn = turn % #requests + 1
  return requests[turn]
end
