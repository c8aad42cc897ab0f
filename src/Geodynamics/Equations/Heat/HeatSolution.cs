namespace Geodynamics;

/// <summary>
/// A temperature, and the heat that it conducts through the boundary. Immutable and safe to share between threads.
/// </summary>
public sealed class HeatSolution
{
    private readonly HeatForm form;
    private readonly Lazy<Assembler>? assembler;
    private double[]? reactions;
    private object? gate;

    internal HeatSolution(HeatForm form, Field temperature, Lazy<Assembler>? assembler = null)
    {
        this.assembler = assembler;
        this.form = form with { Exchanges = false };
        Temperature = temperature;
        Balance = (form, temperature);
    }

    /// <summary>The temperature.</summary>
    public Field Temperature { get; }

    /// <summary>∫ ρ c T over the volume.</summary>
    public double Content => OverCells(point => form.Capacity(point) * Temperature.Value(point));

    /// <summary>The heat that the model's heating makes in a unit of time.</summary>
    public double FromHeating => Production<InternalHeating>();

    /// <summary>The heat that shear makes in a unit of time.</summary>
    public double FromShear => Production<ShearHeating>();

    /// <summary>
    /// The heat that compression makes in a unit of time. In convection it is negative, and balances that of shear.
    /// </summary>
    public double FromCompression => Production<AdiabaticHeating>();

    /// <summary>The latent heat that is released in a unit of time.</summary>
    public double FromPhaseChanges => Production<LatentHeat>();

    /// <summary>∫ k |∇T|².</summary>
    internal double Energy => OverCells(point => form.Conductivity(point) * Temperature.Gradient(point).LengthSquared);

    /// <summary>
    /// The equation that was solved and its solution, whose residual is the heat flux. In a time step that has the
    /// extrapolated flow, and the temperature before any clipping.
    /// </summary>
    internal (HeatForm Form, Field Temperature) Balance { private get; init; }

    /// <summary>Whether the temperature changes at a rate that the balance does not hold, as where a run starts.</summary>
    internal bool LacksRate { private get; init; }

    internal HeatForm Form => form;

    internal int QuadratureDegree => form.QuadratureDegree;

    internal ThermalBoundary Conditions => form.Boundary;

    private FunctionSpace Space => form.Space;

    private Mesh Mesh => Space.Mesh;

    private double[] Reactions =>
        LazyInitializer.EnsureInitialized(ref reactions, ref gate, () =>
            (assembler?.Value ?? new Assembler(Space)).AssembleResidual(
                (Balance.Form with { Exchanges = false }).ToForm(),
                Balance.Temperature
            )
        );

    /// <summary>
    /// The heat −∫ k ∂T/∂n that is conducted out through a named boundary, as the consistent flux: the residual of the
    /// equation at the fixed nodes. It balances exactly, and is far more accurate than <see cref="OutflowByGradient"/>.
    /// </summary>
    public double Outflow(string boundary)
    {
        var (share, own, adjacent) = SharesOf(boundary);
        var outflow = share.Dot(Reactions) - Along(Mesh.BoundaryFacets(boundary), GivenInflow);
        return adjacent.Length == 0
            ? outflow
            : outflow
                + Along(own, facet => (1 - share.Value(facet.Here)) * OutwardFlux(facet))
                - Along(adjacent, facet => share.Value(facet.Here) * OutwardFlux(facet));
    }

    /// <summary>The same heat, from the gradient of the temperature on the boundary.</summary>
    public double OutflowByGradient(string boundary) => Along(FacetsOf(boundary, mayBeInside: _ => false), OutwardFlux);

    /// <summary>
    /// For each cell, an indicator of its squared error in the energy norm, in the units of ∫ k |∇T|².
    /// </summary>
    public IReadOnlyList<double> ErrorIndicators() => new HeatIndicator(form, Temperature).ByCell();

    /// <summary>
    /// A boundary's share of the heat at each node, its held facets, and the other held ones that touch them. A node at
    /// a corner also collects heat that leaves through the next boundary. Each of the two takes what its gradient
    /// carries, and they split the rest by their lengths, so that none is lost or counted twice.
    /// </summary>
    internal (Field Share, int[] Own, int[] Adjacent) SharesOf(string boundary)
    {
        int[] own = [.. FacetsOf(boundary, mayBeInside: Conditions.IsHeld).Where(Conditions.IsHeld)];
        var ownLengths = LengthsAtDofs(own);
        var fixedElsewhere = Conditions.Held.Except(own);
        int[] adjacent = [.. fixedElsewhere.Where(facet => Space.FacetDofs(facet).Any(ownLengths.ContainsKey))];
        var adjacentLengths = LengthsAtDofs(adjacent);
        var shares = new double[Space.DofCount];
        foreach (var (dof, length) in ownLengths)
            shares[dof] = length / (length + adjacentLengths.GetValueOrDefault(dof));
        var share = new Field(Space, shares);
        return (LacksRate ? BlindToRate(share) : share, own, adjacent);
    }

    /// <summary>
    /// A test function with the same values where the temperature is held, but orthogonal to all that vanish there.
    /// The residual that it tests is the same with any rate of the temperature.
    /// </summary>
    private Field BlindToRate(Field share)
    {
        var mass = new Form
        {
            Kind = MatrixKind.SymmetricPositiveDefinite,
            QuadratureDegree = form.QuadratureDegree,
            Cells = (point, local) => local.Add(form.Weight(point), point.Value, point.Value),
        };
        var held = Conditions.Held.SelectMany(facet => Space.FacetDofs(facet)).Distinct();
        var solver = new AuxiliarySolver(none => held.Aggregate(none, (all, dof) => all.Fix(dof, 0)));
        return share + solver.Solve(Space, mass, own => own.AssembleResidual(mass, share));
    }

    private double Along(IEnumerable<int> facets, Func<FacetPoint, double> integrand) =>
        Mesh.Integrate(facets, form.QuadratureDegree, facet => form.Weight(facet.Here) * integrand(facet));

    private double OverCells(Func<MeshPoint, double> integrand) =>
        Mesh.Integrate(form.QuadratureDegree, point => form.Weight(point) * integrand(point));

    private double GivenInflow(FacetPoint facet) =>
        Conditions.IsHeld(facet.Facet) ? 0 : Conditions.Law(facet, form).Flux;

    /// <summary>The integral of the terms of one kind, as they would stand on the right side.</summary>
    private double Production<TTerm>()
        where TTerm : HeatTerm
    {
        var own = form.Of(form.Terms.OfType<TTerm>());
        var transport = form.Of(form.Terms.Where(term => !term.IsSource));
        return own.Terms.Length == 0 ? 0 : Mesh.IntegrateInBatches(form.QuadratureDegree, point =>
            {
                var temperature = point.Jet(Temperature, JetParts.Value | JetParts.Gradient);
                var warming = transport.At(point).Warming(temperature.Value, temperature.Gradient);
                var part = own.At(point);
                return form.Weight(point) * (part.Source - part.Reaction * temperature.Value - part.Capacity * warming);
            });
    }

    private IReadOnlyList<int> FacetsOf(string boundary, Func<int, bool> mayBeInside) =>
        Mesh.BoundaryFacets(boundary).All(facet => Mesh.Facets[facet].IsBoundary || mayBeInside(facet))
            ? Mesh.BoundaryFacets(boundary)
            : throw new ArgumentException(
                $"'{boundary}' lies inside the mesh or on a periodic seam, so no side of it is out.",
                nameof(boundary)
            );

    /// <summary>For each dof on some facets, the length of those that meet there.</summary>
    private Dictionary<int, double> LengthsAtDofs(int[] facets)
    {
        var lengths = new Dictionary<int, double>();
        foreach (var facet in facets)
        {
            var length = (Mesh.Vertices[Mesh.Facets[facet].End] - Mesh.Vertices[Mesh.Facets[facet].Start]).Length;
            foreach (var dof in Space.FacetDofs(facet))
                lengths[dof] = lengths.GetValueOrDefault(dof) + length;
        }

        return lengths;
    }

    /// <summary>A fixed line inside the mesh takes heat from both of its sides.</summary>
    private double OutwardFlux(FacetPoint facet)
    {
        var beyond = facet.IsBoundary ? default : form.Conductivity(facet.There) * Temperature.Gradient(facet.There);
        return (beyond - form.Conductivity(facet.Here) * Temperature.Gradient(facet.Here)).Dot(facet.Normal);
    }
}
