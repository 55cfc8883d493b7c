% The same algorithm as zero_forcing.py, for Octave.
while true
  try
    q = jsondecode(input('', 's'));
  catch
    break % The input has ended.
  end
  z = @(pairs) reshape(pairs, [], 2) * [1; 1i];
  W = flipud(pinv([z(q.h1), z(q.h2)]));
  spare = flipud(q.p) ./ 10 .^ (q.sinr_db / 10) - q.noise_relay * sum(abs(W) .^ 2, 2);
  A = pinv([z(q.g1), z(q.g2)].') * diag(sqrt(q.noise ./ abs(spare))) * W;
  if min(spare) > 0
    disp(jsonencode(struct('A', cat(3, real(A), imag(A)))));
  else
    disp('{"A": null}');
  end
end
