namespace Geodynamics;

/// <summary>What the last time step has reported and forecast, as arrays. Files before format version 4 have neither.</summary>
internal static class ReportArchive
{
    public static void SetReport(this Archive archive, StepReport? report, StepForecast? forecast)
    {
        if (forecast is not null)
            archive.Set<double>("step/forecast", [forecast.Length, forecast.Order, forecast.Error]);
        if (report is null)
            return;
        archive.Set("step/length", [report.Length]);
        archive.Set("step/error", [report.Error]);
        archive.Set("step/names", [report.Limit.ToString(), report.ErrorSource]);
        archive.Set("step/counts", [report.Order, report.Rejections, report.Iterations, report.Factorisations]);
    }

    public static StepForecast? GetForecast(this Archive archive)
    {
        if (!archive.Has("step/forecast"))
            return null;
        var values = archive.Get<double>("step/forecast", 3);
        Archive.Require("step/forecast", values is [> 0, 2 or StepFormula.HighestOrder, not < 0]);
        return new StepForecast(values[0], (int)values[1], values[2]);
    }

    public static StepReport? GetReport(this Archive archive)
    {
        if (!archive.Has("step/length"))
            return null;
        var names = archive.Get<string>("step/names", 2);
        var counts = archive.Get<int>("step/counts", 4);
        Archive.Require("step/names", Enum.TryParse<StepLimit>(names[0], out var limit));
        return new StepReport
        {
            Length = archive.Single<double>("step/length"),
            Error = archive.Single<double>("step/error"),
            Limit = limit,
            ErrorSource = names[1],
            Order = counts[0],
            Rejections = counts[1],
            Iterations = counts[2],
            Factorisations = counts[3],
        };
    }
}
