namespace StreamFunction;

/// <summary>
/// One correction of a flow, and what it shows about the error. The costly parts are found when they are asked for,
/// which must be before the solver's next step.
/// </summary>
/// <param name="guess">The flow that was corrected.</param>
/// <param name="result">The corrected one.</param>
/// <param name="energy">The guess's residual times its correction.</param>
internal sealed class FlowCorrection(StokesSolution guess, StokesSolution result, double energy)
{
    // A body that wakes shows at any few points.
    private const int RoughDegree = 2;

    // A stress that rises with the strain rate lets the viscosity change by no more than that rate does.
    private const double MarkedChange = 0.01;

    private double? residual;
    private double? dissipation;

    /// <summary>For the messages of an iteration.</summary>
    public static (string Subject, string Advice) Description =>
        ("The flow", "If it grows, its load may be more than the material can bear, as above a yield stress. ");

    public StokesSolution Result => result;

    public required Discretisation Discretisation { private get; init; }

    /// <summary>The guess's stress in all cells.</summary>
    public required Func<StressLaw> Law { private get; init; }

    public required Func<double> FactorStaleness { private get; init; }

    public required bool MayBeNonlinear { private get; init; }

    /// <summary>
    /// The guess's residual in the energy norm, over that of its own stress. It depends neither on the units nor on a
    /// rigid motion. A flow so large that its power overflows has not converged.
    /// </summary>
    public double Residual =>
        residual ??=
            energy == 0 ? 0
            : Power() is var power && double.IsFinite(power) && power > energy ? Math.Sqrt(energy / power)
            : 1;

    /// <summary>That of the guess.</summary>
    public double Dissipation => dissipation ??= Discretisation.Dissipation(guess.Unknowns, Law());

    /// <summary>Whether some unknowns are those before the correction or after it.</summary>
    public bool Concerns(Field unknowns) => unknowns == guess.Unknowns || unknowns == result.Unknowns;

    /// <summary>The largest value of the stream function or the velocity. A pressure has other units.</summary>
    public static double SizeOf(Field unknowns) => unknowns.Components.Take(2).Max(part => part.LargestMagnitude);

    /// <summary>The same for the difference between two flows.</summary>
    public static double Distance(Field first, Field second)
    {
        var end = first.Space.Components.Count > 2 ? first.Space.Offsets[2] : first.Space.DofCount;
        return Vectors.Distance(first.Values.AsSpan(0, end), second.Values.AsSpan(0, end));
    }

    /// <summary>The largest change at a node, relative to the flow's size or to a least scale.</summary>
    public double Change(double smallestScale = 0)
    {
        var size = SizeOf(result.Unknowns);
        return ConvergenceTest.Relative(Distance(result.Unknowns, guess.Unknowns), size, Math.Max(size, smallestScale));
    }

    /// <summary>The evidence for a <see cref="ConvergenceTest"/>, with some measure of the change.</summary>
    public Defect Defect(double change) =>
        new("the flow", change)
        {
            Residual = () => Residual,
            Staleness = () => Math.Max(FactorStaleness(), Softening()),
        };

    private double Power() => guess.Law.Memory is null ? Dissipation : Discretisation.Power(Law());

    /// <summary>
    /// The largest factor by which the step has lowered a cell's least viscosity. A body that starts rigid has no share
    /// in the energy until it wakes, and only this shows that it is waking.
    /// </summary>
    private double Softening()
    {
        if (!MayBeNonlinear)
            return 1;

        var points = Quadrature.OnTriangle(RoughDegree).Points;
        var cells = CellsThatChange(points);
        return LeastViscosities(guess, cells, points)
            .Zip(LeastViscosities(result, cells, points), (before, after) => before / after)
            .Append(1)
            .Max();
    }

    /// <summary>Those in which the step has changed a strain rate markedly. No other can have woken.</summary>
    private int[] CellsThatChange(IEnumerable<Vector2D> points)
    {
        var (law, before, after) = (guess.Law, guess.Velocity, result.Velocity);
        var changes = new bool[guess.Mesh.Cells.Count];
        guess.Mesh.ForEachPoint(points, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (point) =>
        {
            var rate = law.StrainRateNorm(point, before);
            changes[point.Cell] |= Math.Abs(law.StrainRateNorm(point, after) - rate) > MarkedChange * rate;
        });
        return changes.Contains(true) ? [.. Enumerable.Range(0, changes.Length).Where(cell => changes[cell])] : [];
    }

    private static double[] LeastViscosities(StokesSolution flow, int[] cells, IEnumerable<Vector2D> points)
    {
        var least = new double[flow.Mesh.Cells.Count];
        Array.Fill(least, double.PositiveInfinity);
        Sampling.Visit(flow.Mesh, cells, points, point =>
            least[point.Cell] = Math.Min(least[point.Cell], flow.Law.At(point, flow.Velocity).Value)
        );
        return Array.ConvertAll(cells, cell => least[cell]);
    }
}
