namespace Geodynamics;

/// <summary>
/// The transposed derivative of the momentum equation. The Stokes method gives that by its unknowns, its viscosity and
/// its force, and the laws lead on from those.
/// </summary>
internal sealed class LinearisedMomentum
{
    private readonly LinearisedState state;
    private readonly StokesSolution solution;
    private readonly PointTable samples;
    private readonly PointSlopes? logViscosity;
    private readonly PointSlopes density;
    private readonly PointSlopes? force;

    // The derivative of the logarithm of each cell's mean viscosity by that of each of its samples, if it is averaged.
    private readonly double[]? sharesInMean;

    public LinearisedMomentum(LinearisedState state)
    {
        this.state = state;
        var (equations, laws) = (state.Equations, state.Table.Laws);
        solution = equations.Momentum.FlowIn(state.Table);
        Flow = equations.Momentum.Linearise(solution, byViscosity: laws.Viscosity is not null);
        var quadrature = PointTable.InCells(state.Equations.Domain, Degree);
        density = new PointSlopes(state, quadrature, table => quadrature.Fill(solution.Mesh, table.ExcessDensity));
        if (laws.Force is not null)
            force = OfVector(quadrature, (table, point) => table.Force(point));
        if (
            laws.Layering is not null
            && !OfVector(quadrature, (table, point) =>
                table.Laws.LayersAsVector(new MaterialState(table, point))
            ).IsZero
        )
            throw new NotSupportedException(
                "There is no adjoint through a Layering that depends on the state, or on the field that is varied. It "
                    + "may depend on the position, the time, scalars and parameters."
            );

        samples = new PointTable(equations.Domain, Flow.ViscosityPoints);
        if (laws.Viscosity is null)
            return;
        logViscosity = new PointSlopes(state, samples, table =>
            samples.Fill(solution.Mesh, point => Math.Log(Viscosity(table, point)))
        );
        if (laws.ViscosityAveraging is { } averaging)
            sharesInMean = samples.Fill(solution.Mesh, point => ShareInMean(point, averaging));
    }

    public LinearisedFlow Flow { get; }

    private int Degree => state.Equations.Momentum.QuadratureDegree;

    public void AddResidual(Cotangent cotangent, Field test) => Add(cotangent, Flow.OfResidual(test));

    public void Add(Cotangent cotangent, FlowDerivative derivative)
    {
        cotangent.Add(FieldName.Flow, () => derivative.ByUnknowns.ToArray());
        if (
            logViscosity is { IsZero: false }
            && state.Equations.Domain.OnWhole(derivative.ByLogViscosity) is var byViscosity
        )
        {
            if (sharesInMean is null)
                cotangent.Add(logViscosity, byViscosity);
            else
                AddCellMeans(cotangent, byViscosity);
        }

        var layer = state.Equations.Layer;
        if (!density.IsZero)
            cotangent.Add(density, density.Points.Terms(solution.Mesh, Degree, ByDensity));
        if (force is { IsZero: false })
            cotangent.Add(force, ByForceAlong((1, 0)), ByForceAlong((0, 1)));
        foreach (var boundary in state.Equations.Momentum.Conditions.Lithostatic)
            state.Weight.AddLoadOn(cotangent, boundary, facet => -derivative.ByForce(facet.Here).Dot(facet.Normal));

        double[] ByForceAlong(Vector2D axis) =>
            force.Points.Terms(solution.Mesh, Degree, point =>
                layer.Weight(point.Position) * derivative.ByForce(point).Dot(axis)
            );

        double ByDensity(MeshPoint point)
        {
            var position = point.Position;
            return layer.Weight(position) * layer.Gravity.Acceleration(position).Dot(derivative.ByForce(point));
        }
    }

    /// <summary>
    /// Adds the logarithm of each cell's mean viscosity, times the sum of some weights at points of that cell.
    /// </summary>
    public void AddCellMeans(Cotangent cotangent, double[] weights)
    {
        if (sharesInMean is null)
            return;
        var cells = state.Equations.Layer.Mesh.Cells.Count;
        var sums = weights.Chunk(weights.Length / cells).Select(Enumerable.Sum).ToArray();
        var perCell = samples.Points.Count;
        cotangent.Add(logViscosity!, [.. sharesInMean.Select((share, sample) => share * sums[sample / perCell])]);
    }

    private PointSlopes OfVector(PointTable points, Func<MaterialTable, MeshPoint, Vector2D> law) =>
        new(state, points, (table, _) =>
            [
                points.Fill(solution.Mesh, point => law(table, point).X),
                points.Fill(solution.Mesh, point => law(table, point).Y),
            ]
        );

    private double Viscosity(MaterialTable table, MeshPoint point) =>
        table.ViscosityAt(point, table.StrainRate(solution.Velocity, point));

    private double ShareInMean(MeshPoint point, Averaging averaging)
    {
        var ratio = Viscosity(state.Table, point) / solution.Viscosity(point);
        var weight = Quadrature.OnTriangle(Degree).Weights.ElementAtOrDefault(point.Index);
        return weight
            * averaging switch
            {
                Averaging.Harmonic => 1 / ratio,
                Averaging.Geometric => 1,
                _ => ratio,
            };
    }
}
