export const PLOTLY_MIME_TYPE = "application/vnd.plotly.v1+json";
