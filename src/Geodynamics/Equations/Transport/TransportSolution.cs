namespace Geodynamics;

/// <summary>
/// A transported field, and what it diffuses through the boundary. The words are those of heat. Immutable and safe to
/// share between threads.
/// </summary>
internal sealed class TransportSolution
{
    private readonly TransportForm form;
    private readonly Lazy<Assembler>? assembler;
    private double[]? reactions;
    private object? gate;

    public TransportSolution(TransportForm form, Field field, Lazy<Assembler>? assembler = null)
    {
        this.assembler = assembler;
        this.form = form with { Exchanges = false };
        Field = field;
        Balance = (form, field);
    }

    public Field Field { get; }

    /// <summary>∫ ρ c T over the volume.</summary>
    public double Content => OverCells(point => form.Capacity(point) * Field.Value(point));

    /// <summary>∫ k |∇T|², with the <see cref="TransportForm.Stiffness"/> for k.</summary>
    public double Energy => OverCells(point => form.Stiffness(point) * Field.Gradient(point).LengthSquared);

    /// <summary>
    /// The equation that was solved and its solution, whose residual is the heat flux. In a time step that has the
    /// extrapolated flow, and the temperature before any clipping.
    /// </summary>
    public (TransportForm Form, Field Field) Balance { private get; init; }

    /// <summary>Whether the temperature changes at a rate that the balance does not hold, as where a run starts.</summary>
    public bool LacksRate { private get; init; }

    public TransportForm Form => form;

    public int QuadratureDegree => form.QuadratureDegree;

    public TransportBoundary Conditions => form.Boundary;

    private FunctionSpace Space => form.Space;

    private Mesh Mesh => Space.Mesh;

    private double[] Reactions =>
        LazyInitializer.EnsureInitialized(ref reactions, ref gate, () =>
            (assembler?.Value ?? new Assembler(Space)).AssembleResidual(
                (Balance.Form with { Exchanges = false }).ToForm(),
                Balance.Field
            )
        );

    /// <inheritdoc cref="HeatSolution.Outflow"/>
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

    public double OutflowByGradient(string boundary) => Along(FacetsOf(boundary, mayBeInside: _ => false), OutwardFlux);

    /// <inheritdoc cref="HeatSolution.ErrorIndicators"/>
    public IReadOnlyList<double> ErrorIndicators() => new TransportIndicator(form, Field).ByCell();

    /// <summary>
    /// A boundary's share of the heat at each node, its held facets, and the other held ones that touch them. A node at
    /// a corner also collects heat that leaves through the next boundary. Each of the two takes what its gradient
    /// carries, and they split the rest by their lengths, so that none is lost or counted twice.
    /// </summary>
    public (Field Share, int[] Own, int[] Adjacent) SharesOf(string boundary)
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

    /// <summary>The integral of the terms of one kind, as they would stand on the right side.</summary>
    public double Production<TTerm>()
        where TTerm : TransportTerm
    {
        var own = form.Of(form.Terms.OfType<TTerm>());
        var transport = form.Of(form.Terms.Where(term => !term.IsSource));
        return own.Terms.Length == 0 ? 0 : Mesh.IntegrateInBatches(form.QuadratureDegree, point =>
            {
                var temperature = point.Jet(Field, JetParts.Value | JetParts.Gradient);
                var warming = transport.At(point).Warming(temperature.Value, temperature.Gradient);
                var part = own.At(point);
                return form.Weight(point) * (part.Source - part.Reaction * temperature.Value - part.Capacity * warming);
            });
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
        var beyond = facet.IsBoundary ? default : form.Conductivity(facet.There) * Field.Gradient(facet.There);
        return (beyond - form.Conductivity(facet.Here) * Field.Gradient(facet.Here)).Dot(facet.Normal);
    }
}
