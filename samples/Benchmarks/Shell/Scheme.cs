namespace Benchmarks;

/// <summary>The discretisation that the flags ask for. The defaults are the paper's.</summary>
internal sealed record Scheme(
    int Cells = 32,
    int Degree = 3,
    double Grading = 0,
    double Delta = 1.4142135623730951,
    string Penalty = "pointwise",
    string Method = "ripg"
)
{
    public StokesMethod CreateMethod(int? quadratureDegree = null) =>
        Method == "dg" ? throw new ArgumentException("The method dg is for the command manufactured alone.")
        : Method == "taylor-hood" ? new TaylorHood { Degree = Degree, QuadratureDegree = quadratureDegree }
        : new Ripg
        {
            Degree = Degree,
            QuadratureDegree = quadratureDegree,
            Penalty = Penalty switch
            {
                "bound" => PenaltyRule.Bound(Delta),
                "sipg" => PenaltyRule.Classical(2 * Delta * Math.Abs(Delta)),
                _ => PenaltyRule.Pointwise(Delta),
            },
        };
}
