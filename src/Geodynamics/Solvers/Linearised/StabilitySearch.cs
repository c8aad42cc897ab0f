using System.Numerics;

namespace Geodynamics;

/// <summary>A solution of J x = σ M x: its exponent, and the two parts of each field that has a time derivative.</summary>
internal sealed record Eigenmode(
    Complex Exponent,
    Dictionary<FieldName, Field> Real,
    Dictionary<FieldName, Field> Imaginary
);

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

    private readonly Equation[] evolving;
    private readonly Packing packing;

    private StabilitySearch(CoupledEquations equations, Snapshot state, double shift)
    {
        this.shift = shift;
        jacobian = new SteadyJacobian(equations, state, shift);
        solver = ConjugateResiduals.For(jacobian.TimesPrecisely);
        evolving = equations.EvolvingIn(state);
        packing = Packing.Of(evolving, equations.Tabulate(state));
    }

    /// <summary>So many modes, the fastest growing first, with one of each conjugate pair.</summary>
    public static Eigenmode[] Run(CoupledEquations equations, Snapshot state, int count)
    {
        var table = equations.Tabulate(state);
        var overturn = RootMeanSquare(state.Velocity, equations.Layer) / equations.Layer.Thickness;
        var shift = ShiftPerOverturn * overturn + ShiftPerDiffusion / table.DiffusionTime;
        if (shift == 0)
            throw new NotSupportedException(
                "Nothing moves or diffuses in this state, so it has no modes that stand apart."
            );

        var start = Array.ConvertAll(equations.EvolvingIn(state), equation =>
            equation is TransportEquation advected
                ? equations.Tabulate(state).RoughSizeOf(equation.Unknown)
                    * ConductiveInstability.RollsWithNoise(advected, equations.Layer)
                : new Field(equation.Magnitudes(table), equation.Space)
        );
        if (Array.TrueForAll(start, field => field.LargestMagnitude == 0))
            throw new InvalidOperationException(
                "Nothing can change in time, or the fields are fixed at every node, so there are no modes. Refine the mesh."
            );

        while (true)
        {
            var search = new StabilitySearch(equations, state, shift);
            var arnoldi = new KrylovBasis(search.Step, weight: null);
            var leading = search.Converge(arnoldi, search.Step(search.packing.Pack(start)), count);
            var growth = search.Exponent(leading[0]).Real;
            if (!search.IsTooFast(leading[0]))
                return [.. leading.Select(ritz => search.ModeOf(arnoldi, ritz))];
            shift = 2 * ShiftPerGrowth * growth;
        }
    }

    private static double RootMeanSquare(VectorField velocity, Layer layer) =>
        Math.Sqrt(layer.Integrate(2 * velocity.Degree, point => velocity.Value(point).LengthSquared) / layer.Volume);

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

    /// <summary>What one step makes of a change of the fields.</summary>
    private double[] Step(double[] change)
    {
        // The residual is linear in a source, so a large one loses the fewest digits.
        var scale = 1 / packing.Largest(change);
        var sources = ByName(packing.Unpack(change).Select(field => scale * shift * field));
        var warmed = jacobian.ResidualAt(jacobian.State, source: name =>
            sources.GetValueOrDefault(name) ?? 0 * jacobian.State[name]
        );
        var load = Vectors.Difference(warmed, jacobian.Residual, scale);
        return packing.Pack(jacobian.Parts(solver.Solve(load, Accuracy), evolving));
    }

    private Dictionary<FieldName, Field> ByName(IEnumerable<Field> fields) =>
        evolving.Select(equation => equation.Unknown).Zip(fields).ToDictionary();

    /// <summary>The mode, turned and scaled so that the largest value is 1 in the first field that takes part in it.</summary>
    private Eigenmode ModeOf(KrylovBasis arnoldi, RitzPair ritz)
    {
        var (real, imaginary) = (
            Vectors.Combine(arnoldi.Vectors, ritz.RealPart),
            Vectors.Combine(arnoldi.Vectors, ritz.ImaginaryPart)
        );
        double[] sizes = [.. packing.LargestOfEach(real).Zip(packing.LargestOfEach(imaginary), double.Hypot)];
        var first = Array.FindIndex(sizes, size => size >= Math.Sqrt(Accuracy) * sizes.Max());
        var (cosines, sines) = (packing.Unpack(real), packing.Unpack(imaginary));
        var factor =
            1
            / cosines[first]
                .Values.Zip(sines[first].Values, (x, y) => new Complex(x, y))
                .MaxBy(value => value.Magnitude);
        return new Eigenmode(
            Exponent(ritz),
            ByName(cosines.Zip(sines, (x, y) => factor.Real * x - factor.Imaginary * y)),
            ByName(cosines.Zip(sines, (x, y) => factor.Imaginary * x + factor.Real * y))
        );
    }
}
