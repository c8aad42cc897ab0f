namespace FemCore;

/// <summary>Orthogonal polynomials on the reference triangle, which keep the Lagrange basis well conditioned.</summary>
internal static class DubinerBasis
{
    public static void Evaluate(int degree, Vector2D point, Span<Jet> modes)
    {
        // Legendre polynomials across the triangle, times powers of its width so that nothing divides by zero at the
        // top.
        var across = Jet.Linear(2 * point.X + point.Y - 1, 2, 1);
        var width = Jet.Linear(1 - point.Y, 0, -1);
        var widthSquared = width * width;
        var legendre = Jet.Linear(1, 0, 0);
        var previousLegendre = default(Jet);
        var index = 0;
        for (var i = 0; i <= degree; i++)
        {
            var mode = legendre;
            var previousMode = default(Jet);
            for (var j = 0; i + j <= degree; j++)
            {
                modes[index++] = mode;
                (mode, previousMode) = (NextJacobi(2 * i + 1, j, point.Y, mode, previousMode), mode);
            }

            (legendre, previousLegendre) = (
                (2 * i + 1.0) / (i + 1) * (across * legendre) + -i / (i + 1.0) * (widthSquared * previousLegendre),
                legendre
            );
        }
    }

    /// <summary>
    /// The three-term recurrence of the Jacobi polynomials P(α, 0) in 2y − 1, from degree n to n + 1.
    /// </summary>
    private static Jet NextJacobi(double alpha, int n, double y, in Jet current, in Jet previous)
    {
        var sum = 2 * n + alpha;
        var scale = 1 / (2 * (n + 1) * (n + alpha + 1) * sum);
        var slope = scale * (sum + 1) * (sum + 2) * sum;
        var factor = Jet.Linear(slope * (2 * y - 1) + scale * (sum + 1) * alpha * alpha, 0, 2 * slope);
        return factor * current + -2 * scale * (n + alpha) * n * (sum + 2) * previous;
    }
}
