using MathNet.Numerics.LinearAlgebra;

namespace Benchmarks;

/// <summary>
/// Kramer, Davies and Wilson (2021): the force −(r/R)ᵏ cos(nθ) e_r, for which φ = −F(r) sin(nθ) with F a sum of powers.
/// </summary>
internal static class SmoothAnnulus
{
    private const int K = 2,
        N = 2;
    private const double Inner = 1.22,
        Outer = 2.22;

    public static StokesCase On(Scheme scheme, bool isFreeSlip)
    {
        double[] powers = [N, -N, N + 2, 2 - N, K + 3];
        var forced = N * Math.Pow(Outer, -K) / (((K + 3) * (K + 3) - N * N) * ((K + 1) * (K + 1) - N * N));
        double[] constants =
        [
            .. Matrix<double>
                .Build.Dense(4, 4, Condition)
                .Solve(Vector<double>.Build.Dense(4, row => -forced * Condition(row, 4))),
            forced,
        ];
        var problem = new StokesProblem(Mesh.Annulus(Inner, Outer, scheme.Cells, 8 * scheme.Cells, scheme.Grading))
        {
            Force = point =>
                -Math.Pow(point.Position.Length / Outer, K)
                * Math.Cos(N * Math.Atan2(point.Y, point.X))
                / point.Position.Length
                * point.Position,
            Boundaries = [isFreeSlip ? BoundaryCondition.FreeSlip() : BoundaryCondition.NoSlip()],
        };
        return new(problem, at =>
        {
            var r = at.Length;
            var (sine, cosine) = Math.SinCos(N * Math.Atan2(at.Y, at.X));
            double[] terms = [.. powers.Select((power, index) => constants[index] * Math.Pow(r, power))];
            var velocity =
                (
                    -N * terms.Sum() * cosine * at
                    + terms.Zip(powers, (term, power) => term * power).Sum() * sine * at.Perpendicular()
                ) / (r * r);
            var pressure =
                -4 * ((N + 1) * terms[2] + (N - 1) * terms[3]) / (r * r)
                - (K + 1) * r * Math.Pow(r / Outer, K) / ((K + 1) * (K + 1) - N * N);
            return (velocity, pressure * cosine);
        });

        // On each circle F vanishes, and so does F′, or the shear stress F″ − F′/r.
        double Condition(int row, int term) =>
            Math.Pow(row < 2 ? Inner : Outer, powers[term])
            * (
                row % 2 == 0 ? 1
                : isFreeSlip ? powers[term] * (powers[term] - 2)
                : powers[term]
            );
    }
}
