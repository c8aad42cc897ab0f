namespace StreamFunction;

/// <summary>The C0-RIPG method on one mesh.</summary>
internal sealed class RipgDiscretisation(Ripg method, Boundary boundary, FunctionSpace space)
    : Discretisation(method, boundary, space)
{
    // Copies under other values of the conditions share it, and so do the discretisations of a moving mesh.
    private StrongBox<RecoveryBasis> latestBasis = new();

    public PenaltyRule Rule => method.Penalty;

    public override bool ConstrainsByValues => Boundary.LetsFluidThrough;

    public RecoveryBasis RecoveryBasis =>
        latestBasis.Value is { } latest && latest.Pressures.Mesh == Space.Mesh
            ? latest
            : latestBasis.Value = new RecoveryBasis(Space, Boundary, latestBasis.Value);

    public override void ShareWith(Discretisation unmoved) => latestBasis = ((RipgDiscretisation)unmoved).latestBasis;

    public override Constraints CreateConstraints()
    {
        var walls = new WallConstraints(Boundary, Space);
        return RemoveRigidMotions(walls.Constraints, Mode, AddMomentum);

        void AddMomentum(Vector2D velocity, CellPoint point, LocalSystem local) =>
            local.AddLoad(
                Kinematics.Weight(point) * velocity,
                new FlowShapes(point, factor: null, Kinematics.Section).Velocity
            );

        Field Mode(RigidMotion motion)
        {
            var level = StreamFunction(Space.DofPositions[walls.Origins[motion.Piece]]);
            var isSpherical = Kinematics.Section == Section.SphericalAnnulus;
            return Field.Interpolate(Space, point =>
                Boundary.Pieces[point.Cell] == motion.Piece
                    ? (StreamFunction(point.Position) - level) / (isSpherical ? Kinematics.Weight(point) : 1)
                    : 0
            );

            // A spherical annulus can only spin, which carries ∫ 2r · spin · r dr.
            double StreamFunction(Vector2D position) =>
                Kinematics.Section == Section.SphericalAnnulus
                    ? -2 * motion.Spin * Math.Pow(position.Length, 3) / 3
                    : motion.StreamFunction(position);
        }
    }

    public FacetTerms Terms(Coefficients coefficients) => new(Degree, method.Penalty, Boundary, coefficients);

    public override Form CreateForm(Coefficients coefficients) =>
        Kinematics.IsPlain
            ? new RipgForm<PlaneFlow>(default, Terms(coefficients), Boundary, coefficients).ToForm()
            : new RipgForm<WeightedFlow>(new(Kinematics), Terms(coefficients), Boundary, coefficients).ToForm();

    public override double Dissipation(Field unknowns, StressLaw law) =>
        Kinematics.IsPlain
            ? new LaneStress(law).Dissipation(default(PlaneFlow), unknowns)
            : new LaneStress(law).Dissipation(new WeightedFlow(Kinematics), unknowns);

    public override VectorField Velocity(Field unknowns) => Kinematics.Velocity(unknowns);

    public override VectorField TestVelocity(Field test) => Kinematics.TestVelocity(test);

    public override void AddWork(CellPoint point, LocalSystem local, Vector2D force, Deviator stress)
    {
        if (Kinematics.IsPlain)
        {
            FacetTerms.AddForce(force, point, local);
            if (stress != default)
                local.AddLoad(1, point.Hessian.Contract(FacetTerms.OnHessian(stress.InPlane)));
            return;
        }

        var shapes = new FlowShapes(point, Kinematics.TrialFactor, Kinematics.Section);
        local.AddLoad(force, shapes.Velocity);
        local.AddLoad(1, shapes.StrainRate.Contract(stress));
    }

    public override Field StreamFunction(Field unknowns) =>
        Kinematics.IsWeighted
            ? Field.Interpolate(
                FunctionSpace.Continuous(Space.Mesh, Math.Min(Degree + 1, StokesMethod.HighestDegree)),
                point => Kinematics.Weight(point) * unknowns.Value(point)
            )
            : unknowns;

    public override Field Pressure(Field unknowns, Func<Coefficients> coefficients) =>
        Recovery(coefficients()).Recover();

    public override FunctionSpace PressureSpace() =>
        FunctionSpace.Discontinuous(Space.Mesh, Kinematics.TestFactor is null ? Degree - 2 : Degree);

    public PressureRecovery Recovery(Coefficients coefficients) => new(this, coefficients);

    public override double JumpEnergy(Coefficients coefficients)
    {
        var terms = Terms(coefficients);
        return Space.Mesh.Integrate(PenalisedFacets(), QuadratureDegree, facet =>
            Kinematics.Weight(facet.Position) * terms.Penalty(facet).Beta * Math.Pow(terms.Slip(facet), 2)
        );
    }

    public override Func<MeshPoint, Tensor2D> StressOfSlip(Func<Coefficients> coefficients) =>
        new SlipStress(Terms(coefficients()), Space.Mesh, PenalisedFacets(), Degree, QuadratureDegree).At;

    private IEnumerable<int> PenalisedFacets() =>
        Enumerable
            .Range(0, Space.Mesh.Facets.Count)
            .Where(facet => !Space.Mesh.Facets[facet].IsBoundary || Boundary[facet].HoldsTangentialVelocity);
}
