using System.Numerics;

namespace Geodynamics;

/// <summary>A solution of J x = σ M x: its exponent, and the real and imaginary parts of its temperature.</summary>
internal sealed record Eigenmode(Complex Exponent, Field[] Temperature);

/// <summary>
/// Finds the rightmost eigenvalues σ of a steady state. A backward Euler step of the linearised equations, of length
/// 1/s, multiplies a mode by s/(s − σ). That damps the countless fast modes of diffusion, and leaves all that grow on
/// the outside of the spectrum, where Arnoldi's method finds them first.
/// </summary>
internal sealed class StabilitySearch
{
    // The shift s suits modes that oscillate with the overturn, or that are about as slow as diffusion.
    private const double ShiftPerOverturn = 4;
    private const double ShiftPerDiffusion = 40;

    // A mode that grows faster than the shift would hide among the damped ones.
    private const double ShiftPerGrowth = 2;

    // As shares of |s − σ|: the error of a result and of each solve, and that of an estimate which is more than a blend
    // of modes.
    private const double Accuracy = 1e-7;
    private const double Credible = 0.02;

    private const int FewestVectors = 30;

    private readonly SteadyJacobian jacobian;
    private readonly ConjugateResiduals solver;
    private readonly double shift;

    private StabilitySearch(CoupledEquations equations, Snapshot state, double shift)
    {
        this.shift = shift;
        jacobian = new SteadyJacobian(equations, state, shift);
        solver = ConjugateResiduals.For(jacobian.TimesPrecisely);
    }

    /// <summary>So many modes, the fastest growing first, with one of each conjugate pair.</summary>
    public static Eigenmode[] Run(CoupledEquations equations, Snapshot state, int count)
    {
        var table = equations.Tabulate(state);
        var overturn = equations.Momentum.FlowIn(table).RootMeanSquareVelocity / equations.Layer.Thickness;
        var shift = ShiftPerOverturn * overturn + ShiftPerDiffusion / table.DiffusionTime;
        var start = ConductiveInstability.RollsWithNoise(equations);
        if (start.LargestMagnitude == 0)
            throw new InvalidOperationException(
                "The temperature is fixed at every node, so it has no modes. Refine the mesh."
            );
        while (true)
        {
            var search = new StabilitySearch(equations, state, shift);
            var arnoldi = new KrylovBasis(search.Step, weight: null);
            var leading = search.Converge(arnoldi, search.Step(start.Values), count);
            var growth = search.Exponent(leading[0]).Real;
            if (!search.IsTooFast(leading[0]))
                return [.. leading.Select(ritz => search.ModeOf(arnoldi, ritz))];
            shift = 2 * ShiftPerGrowth * growth;
        }
    }

    private Complex Exponent(RitzPair ritz) => shift - shift / ritz.Value;

    private bool IsTooFast(RitzPair ritz) => ShiftPerGrowth * Exponent(ritz).Real > shift;

    /// <summary>The leading values once they are accurate, or as soon as the shift proves too small.</summary>
    private RitzPair[] Converge(KrylovBasis arnoldi, double[] start, int count)
    {
        var test = new ConvergenceTest(Accuracy);

        foreach (var pairs in arnoldi.Arnoldi(start, FewestVectors + 2 * count))
        {
            var credible = pairs.Where(ritz =>
                ritz.Residual <= Credible * ritz.Pair.Value.Magnitude && ritz.Pair.Value.Magnitude > Accuracy / Credible
            );
            var leading = credible.OrderByDescending(ritz => Exponent(ritz.Pair).Real).Take(count).ToArray();
            var errors = leading
                .Select(ritz => ritz.Residual / ritz.Pair.Value.Magnitude)
                .Concat(Enumerable.Repeat(1.0, count));
            test.Record([
                .. errors.Take(count).Select((error, index) => new Defect(Invariant($"mode {index}"), error)),
            ]);
            if (test.IsMet || (leading.Length > 0 && IsTooFast(leading[0].Pair)))
                return Array.ConvertAll(leading, ritz => ritz.Pair);
        }

        throw test.Failure(Invariant($"The {count} leading modes were not found. Ask for fewer, or refine the mesh."));
    }

    /// <summary>What one step makes of a change of the temperature.</summary>
    private double[] Step(double[] change)
    {
        var temperature = new Field(jacobian.State.Temperature.Space, change);

        // The residual is linear in a source, so a large one loses the fewest digits.
        var scale = jacobian.State.Temperature.Magnitude() / temperature.LargestMagnitude;
        var warmed = jacobian.ResidualAt(jacobian.State, source: scale * shift * temperature);
        var load = Vectors.Difference(warmed, jacobian.Residual, scale);
        return jacobian.Part(solver.Solve(load, Accuracy), FieldName.Temperature).Values;
    }

    /// <summary>The mode, turned and scaled so that its largest value is 1.</summary>
    private Eigenmode ModeOf(KrylovBasis arnoldi, RitzPair ritz)
    {
        var real = Vectors.Combine(arnoldi.Vectors, ritz.RealPart);
        Complex[] values =
        [
            .. real.Zip(Vectors.Combine(arnoldi.Vectors, ritz.ImaginaryPart), (x, y) => new Complex(x, y)),
        ];
        var largest = values.MaxBy(value => value.Magnitude);
        return new Eigenmode(Exponent(ritz), [Part(value => value.Real), Part(value => value.Imaginary)]);

        Field Part(Func<Complex, double> pick) =>
            new(jacobian.State.Temperature.Space, Array.ConvertAll(values, value => pick(value / largest)));
    }
}
