namespace FleetTwin.Lab.Reports;

/// <summary>The look of a report, light or dark as the reader's system prefers.</summary>
internal static class ReportStyle
{
    /// <summary>The classes <c>c0</c> to <c>c7</c>. Their hues stay apart under the common forms of colour blindness.</summary>
    public const int Colours = 8;

    public const string Css = """
        :root { color-scheme: light dark; --page: #fff; --panel: #f6f8fa; --ink: #1c2430; --soft: #586374; --rule: #dde2e8; --flag: #b3261e;
          --c0: #0b6bcb; --c1: #d95f02; --c2: #0a8a62; --c3: #b0479b; --c4: #a88400; --c5: #2ba3c9; --c6: #6a51c7; --c7: #8c564b; }
        @media screen and (prefers-color-scheme: dark) {
          :root { --page: #12161c; --panel: #1a2029; --ink: #e4e9f0; --soft: #9aa6b6; --rule: #2d3643; --flag: #ff8a80;
            --c0: #5aa9f7; --c1: #ff9a4d; --c2: #3fcf9f; --c3: #e58bd3; --c4: #e3c34a; --c5: #7fdcf5; --c6: #a996f5; --c7: #c99a8e; } }
        body { margin: 0; background: var(--page); color: var(--ink); font: 15px/1.55 system-ui, "Segoe UI", Roboto, sans-serif; }
        main { max-width: 960px; margin: 0 auto; padding: 24px 20px 64px; }
        h1, h2, h3, p, li, aside, figcaption { overflow-wrap: anywhere; }
        h1 { font-size: 1.8em; line-height: 1.2; }
        h2 { margin-top: 2em; padding-bottom: .25em; border-bottom: 1px solid var(--rule); font-size: 1.35em; }
        h3 { margin-top: 1.6em; font-size: 1.1em; }
        aside, pre { margin: 1em 0; padding: 10px 14px; border-radius: 6px; background: var(--panel); }
        aside { border-left: 4px solid var(--c1); }
        pre, .scroll { overflow-x: auto; }
        table { width: 100%; margin: 1em 0; border-collapse: collapse; font-size: .93em; font-variant-numeric: tabular-nums; }
        caption, figcaption { padding-bottom: 6px; font-weight: 600; text-align: left; }
        th, td { padding: 5px 10px; border-bottom: 1px solid var(--rule); text-align: left; vertical-align: top; }
        th { color: var(--soft); font-weight: 600; vertical-align: bottom; border-bottom-width: 2px; }
        tbody tr:hover { background: var(--panel); }
        .figure { text-align: right; }
        td.figure { white-space: nowrap; }
        figure { margin: 1.4em 0; break-inside: avoid; }
        .legend { display: flex; flex-wrap: wrap; gap: 2px 18px; margin: 0; padding: 0; list-style: none; font-size: .87em; }
        .legend i { display: inline-block; width: 20px; margin-right: 6px; vertical-align: middle; border-top: 3px solid var(--c); }
        .legend i.dashed { border-top-style: dotted; }
        .legend i.band { border-top-width: 12px; opacity: .3; }
        .legend i.points { width: 8px; border-top-width: 8px; border-radius: 4px; }
        svg.plot { display: block; width: 100%; min-width: 620px; height: auto; }
        svg text { fill: var(--soft); font-size: 13px; }
        svg .grid { stroke: var(--rule); }
        svg .frame { fill: none; stroke: var(--soft); }
        svg .solid, svg .dashed, svg .points { fill: none; stroke: var(--c); stroke-width: 1.5; stroke-linejoin: round; stroke-linecap: round; }
        svg .dashed { stroke-dasharray: 5 4; }
        svg .points { stroke-width: 6; }
        svg .band { fill: var(--c); opacity: .22; }
        svg .rule { stroke: var(--flag); stroke-dasharray: 3 3; }
        svg text.flag { fill: var(--flag); font-size: 12px; paint-order: stroke; stroke: var(--page); stroke-width: 3px; }
        .ink { --c: var(--ink); } .c0 { --c: var(--c0); } .c1 { --c: var(--c1); } .c2 { --c: var(--c2); } .c3 { --c: var(--c3); }
        .c4 { --c: var(--c4); } .c5 { --c: var(--c5); } .c6 { --c: var(--c6); } .c7 { --c: var(--c7); }
        """;
}
